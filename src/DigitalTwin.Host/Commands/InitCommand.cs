using System.CommandLine;
using DigitalTwin.Import;

namespace DigitalTwin.Host.Commands;

/// <summary>
/// <c>gridtwin init</c>: writes those of a first model, an agent's configuration and the schema that are missing. A
/// model that has a grid but no ICT network is given a draft of one.
/// </summary>
internal sealed class InitCommand
{
    private const string DefaultFileName = "model.yaml";

    private readonly Argument<string> _target = new("MODEL")
    {
        Description = "A model file, or a folder for model.yaml.",
        DefaultValueFactory = _ => DefaultFileName,
    };

    public Command Create()
    {
        const string Description =
            "Start a model, or draft an ICT network for an imported grid. "
            + "Also writes an agent's configuration and a schema for editors.";
        var command = new Command("init", Description) { _target };
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        var output = parsed.InvocationConfiguration.Output;
        var modelPath = ModelPathFor(parsed.GetRequiredValue(_target));
        WriteIfAbsent(modelPath, ShippedFiles.ReadStarterModel(), output);
        DraftIctNetworkIfMissing(modelPath, output);

        var folder = Path.GetDirectoryName(modelPath)!;
        var agentPath = Path.Combine(folder, "agent.yaml");
        WriteFirstAgentConfig(modelPath, agentPath, output);
        WriteIfAbsent(Path.Combine(folder, "model.schema.json"), ShippedFiles.ReadModelSchema(), output);
        output.WriteLine($"Next: gridtwin serve {modelPath}, and beside it gridtwin-edge run {agentPath}");
    }

    private static string ModelPathFor(string target)
    {
        var looksLikeNewFolder = !File.Exists(target) && !Path.HasExtension(target);
        var isFolder = Directory.Exists(target) || looksLikeNewFolder;
        return isFolder ? Path.Combine(target, DefaultFileName) : target;
    }

    private static void DraftIctNetworkIfMissing(string modelPath, TextWriter output)
    {
        var model = ModelFile.Read(modelPath).OrThrow();
        if (model.Ict.Nodes.Count > 0 || model.Grid.Buses.Count == 0)
        {
            return;
        }

        var draft = IctSketch.Along(model.Grid, new SourceLocation(modelPath, 0));
        ImportCommand.MergeAndSave(draft, new ModelDocument(modelPath, ""), modelPath, ratesFile: null, output);
    }

    private static void WriteFirstAgentConfig(string modelPath, string agentPath, TextWriter output)
    {
        var model = ModelFile.Read(modelPath).OrThrow();
        var agent = model.Agents.Count > 0 ? model.Agents[0] : new Agent("control-room", null, Agent.DefaultHeartbeat);
        if (!ShippedFiles.TryWriteNew(agentPath, AgentConfigText.Format(model, agent, AgentConfigText.LocalBroker)))
        {
            output.WriteLine($"Left {agentPath} as it is. 'gridtwin agent-config' prints one for the present model.");
            return;
        }

        output.WriteLine($"Wrote {agentPath}.");
        var unprobed = model.Ict.Nodes.Count(node => node.Address is null);
        if (unprobed > 0)
        {
            output.WriteLine($"  It has no probe for {Words.Count(unprobed, "node")} without an address.");
        }
    }

    private static void WriteIfAbsent(string path, string text, TextWriter output)
    {
        if (ShippedFiles.TryWriteNew(path, text))
        {
            output.WriteLine($"Wrote {path}.");
        }
    }
}
