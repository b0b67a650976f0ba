using System.Diagnostics;

namespace DigitalTwin.Benchmarks;

/// <summary>Whole commands that read a user's files, from their start to their exit.</summary>
internal static class ImportBenchmarks
{
    private const int FewRows = 20_000;

    private static readonly DateTime Start = new(2026, 1, 1);

    /// <param name="cases">A folder of MATPOWER cases, of which the largest is imported. Null leaves that out.</param>
    public static async Task RunAsync(string cases)
    {
        if (cases is not null)
        {
            using var folder = new TempFolder();
            var largest = Directory.GetFiles(cases, "*.m").MaxBy(path => new FileInfo(path).Length);
            var (seconds, megabytes) = await TimeAsync("import", "matpower", largest, "-o", folder["model.yaml"]);
            AtMost($"Importing {Path.GetFileName(largest)}", seconds, 10, "s");
            AtMost("Its memory", megabytes, 1000, "MB");
        }

        await CompareAsync("an inventory", Inventory);
        await CompareAsync("a table of rates", Rates);
        await CompareAsync("a profile", Profile);
        await CompareAsync("an outage log", Log);
    }

    /// <param name="prepare">Writes files with so many rows, and returns the arguments that read them.</param>
    private static async Task CompareAsync(string table, Func<TempFolder, int, string[]> prepare)
    {
        using var few = new TempFolder();
        using var many = new TempFolder();
        var (fewSeconds, _) = await TimeAsync(prepare(few, FewRows));
        var (manySeconds, megabytes) = await TimeAsync(prepare(many, 10 * FewRows));
        AtMost(
            $"Ten times the rows of {table}",
            manySeconds / fewSeconds,
            12,
            "times",
            $"{fewSeconds:0.0} s for {FewRows:N0} rows; {manySeconds:0.0} s and {megabytes:N0} MB for {10 * FewRows:N0}"
        );
    }

    private static string[] Inventory(TempFolder folder, int rows)
    {
        var devices = Table("Name,Role,Site", rows / 2, row => $"router-{row},Router,site-{row / 10}");
        var cables = Table("Device A,Device B", rows / 2, row => $"router-{row},router-{(row + 1) % (rows / 2)}");
        string[] files = [folder.Write("devices.csv", devices), folder.Write("cables.csv", cables)];
        return ["import", "inventory", .. files, "-o", folder["model.yaml"]];
    }

    private static string[] Rates(TempFolder folder, int rows)
    {
        var devices = folder.Write("devices.csv", Table("Name,Role", rows, row => $"router-{row},Router"));
        var rates = folder.Write("rates.csv", Table("id,mttf,mttr", rows, row => $"router-{row},{1000 + row}h,8h"));
        return ["import", "inventory", devices, "--rates", rates, "-o", folder["model.yaml"]];
    }

    private static string[] Profile(TempFolder folder, int rows)
    {
        string Row(int row) => $"{Start.AddMinutes(15 * row):s}Z,0.{500 + (row % 96)}";
        folder.Write("load.csv", Table("time,value", rows, Row));
        return ["validate", folder.Write("model.yaml", "version: 1\nprofiles: [{id: load, file: load.csv}]")];
    }

    private static string[] Log(TempFolder folder, int rows)
    {
        string Row(int row) => $"r,{Start.AddMinutes(10 * row):s}Z,{Start.AddMinutes((10 * row) + 3):s}Z";
        var log = folder.Write("outages.csv", Table("component,start,end", rows, Row));
        var model = folder.Write("model.yaml", "version: 1\nict: {nodes: [{id: r, kind: router}]}");
        return ["learn", model, "--events", log];
    }

    private static string Table(string header, int rows, Func<int, string> row) =>
        string.Join('\n', Enumerable.Range(0, rows).Select(row).Prepend(header));

    private static async Task<(double Seconds, double Megabytes)> TimeAsync(params string[] arguments)
    {
        var clock = Stopwatch.StartNew();
        var megabytes = 0.0;
        using var command = Child.GridTwin(arguments);
        var exit = command.ExitAsync();
        while (await Task.WhenAny(exit, Task.Delay(20)) != exit)
        {
            megabytes = Math.Max(megabytes, command.PeakMegabytes);
        }

        var status = await exit;
        return status == 0 ? (clock.Elapsed.TotalSeconds, megabytes) : throw new InvalidOperationException(command.Log);
    }
}
