using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DigitalTwin.Source.Tests;

public class HabitTests
{
    [Fact]
    public void The_product_has_none_of_the_habits_that_a_reader_must_decode()
    {
        string[] files = [.. SourceFiles.Named("*.cs"), .. SourceFiles.Named("*.razor")];
        var faults = files.SelectMany(path =>
            Habits
                .FaultsIn(SourceFiles.Text(path), isRazor: path.EndsWith(".razor", StringComparison.Ordinal))
                .Select(found => $"{path}:{found.Line}: {found.Fault}")
        );

        Assert.NotEmpty(files);
        Assert.True(!faults.Any(), string.Join('\n', faults));
    }

    [Theory]
    [InlineData("var x = a ? 1 : b ? 2 : 3;", "nested conditional operator")]
    [InlineData("var (x, y) = (1, 2);", "assignments packed in a tuple")]
    [InlineData("if (x == (x = Next())) { }", "assignment used as a value")]
    [InlineData("while (left-- > 0) { }", "side effect in a condition")]
    [InlineData("if (Next() is var x && x > 0) { }", "declaration hidden in 'is var'")]
    [InlineData("bool? beyond = null;", "bool? as three states")]
    public void Each_habit_is_found(string code, string fault) => Assert.Equal([(1, fault)], Habits.FaultsIn(code));

    [Fact]
    public void A_swap_is_no_fault() => Assert.Empty(Habits.FaultsIn("(x, y) = (y, x);"));

    // The compiler insists on a comment for every other public member, but not for a record's positional properties.
    [Theory]
    [InlineData("Model")]
    [InlineData("Reliability")]
    public void The_library_documents_each_parameter_of_its_public_records(string project)
    {
        var records = SourceFiles
            .OfProject(project)
            .SelectMany(path => CSharpSyntaxTree.ParseText(SourceFiles.Text(path)).GetRoot().DescendantNodes())
            .OfType<RecordDeclarationSyntax>()
            .Where(record => record.ParameterList is not null && IsPublic(record))
            .ToArray();
        var undocumented =
            from record in records
            from parameter in record.ParameterList.Parameters
            let tag = $"<param name=\"{parameter.Identifier.Text}\">"
            where !record.GetLeadingTrivia().ToFullString().Contains(tag)
            select $"{record.Identifier.Text}.{parameter.Identifier.Text}";

        Assert.NotEmpty(records);
        Assert.Empty(undocumented);
    }

    private static bool IsPublic(TypeDeclarationSyntax type) =>
        type.AncestorsAndSelf()
            .OfType<TypeDeclarationSyntax>()
            .All(part => part.Modifiers.Any(SyntaxKind.PublicKeyword));
}
