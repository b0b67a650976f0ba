namespace DigitalTwin.EndToEnd.Tests;

public class ImportedNameTests
{
    [Theory]
    [InlineData("case-north.m", "model.yaml", "case-north")]
    [InlineData("case-north.m", "coast.yaml", "coast")]
    [InlineData("grid.m", "valley/model.yaml", "valley")]
    public async Task An_imported_model_is_named_by_the_first_file_or_folder_that_says_something(
        string input,
        string output,
        string name
    )
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder["valley"]);
        File.Copy(Repository.Fixture("formats/grid.m"), folder[input]);

        using var import = Child.GridTwin("import", "matpower", folder[input], "--output", folder[output]);

        Assert.True(await import.ExitAsync() == 0, import.Log);
        Assert.Equal(name, ModelFile.Read(folder[output]).OrThrow().Name);
    }
}
