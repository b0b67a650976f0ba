using System.Text;
using DigitalTwin.Dashboard.Tables;

namespace DigitalTwin.EndToEnd.Tests;

/// <summary>How the dashboard's tables sort, filter and export, without a browser.</summary>
public class TableTests
{
    private static readonly Column<Row>[] TableColumns =
    [
        new("Name", row => row.Name),
        new("Score", row => $"{row.Score:0.0}") { Number = row => row.Score },
    ];

    private static readonly Row[] Rows =
    [
        new("line-10", 2),
        new("Line-9", null),
        new("bus-1", -0.25),
        new("line-2", 10),
    ];

    [Fact]
    public void Ids_sort_by_their_numbers_and_figures_by_their_values_with_empty_cells_last()
    {
        var byName = new TableQuery().AfterClickOn(0, TableColumns[0]);
        var largestFirst = byName.AfterClickOn(1, TableColumns[1]);
        var smallestFirst = largestFirst.AfterClickOn(1, TableColumns[1]);
        var unsorted = smallestFirst.AfterClickOn(1, TableColumns[1]);

        Assert.Equal("bus-1 line-2 Line-9 line-10", Names(byName));
        Assert.Equal("line-2 line-10 bus-1 Line-9", Names(largestFirst));
        Assert.Equal("bus-1 line-10 line-2 Line-9", Names(smallestFirst));
        Assert.Equal("line-10 Line-9 bus-1 line-2", Names(unsorted));
    }

    [Fact]
    public void Every_word_of_the_filter_must_stand_in_some_column() =>
        Assert.Equal("line-10", Names(new TableQuery(" 2.0  LINE ")));

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-north", "'-north")]
    [InlineData("a;=1", "\"a;=1\"")]
    [InlineData("Süd, \"alt\"", "\"Süd, \"\"alt\"\"\"")]
    public void In_the_export_text_stays_text_and_a_negative_figure_a_number(string name, string cell)
    {
        var file = Encoding.UTF8.GetString(TableCsv.Write([new Row(name, -0.25)], TableColumns));

        Assert.Equal($"\uFEFFName,Score\r\n{cell},-0.25\r\n", file, StringComparer.Ordinal);
    }

    private static string Names(TableQuery query) =>
        string.Join(' ', query.Apply(Rows, TableColumns).Select(row => row.Name));

    private sealed record Row(string Name, double? Score);
}
