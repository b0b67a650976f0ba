using System.CommandLine;
using System.Security.Cryptography.X509Certificates;
using DigitalTwin.Edge;
using DigitalTwin.Model.Input;

namespace DigitalTwin.Host.Commands;

/// <summary>Reads an option that names the PEM file of a certificate authority.</summary>
internal static class AuthorityOption
{
    /// <summary>Null if the option is not given.</summary>
    /// <exception cref="InputException">The file cannot be used.</exception>
    public static X509Certificate2Collection? Read(ParseResult parsed, Option<string?> option)
    {
        if (parsed.GetValue(option) is not { } path)
        {
            return null;
        }

        // The agent's reader takes a value of a configuration file, so the option is dressed as one with no location.
        var diagnostics = new DiagnosticBag();
        var authority = TlsFiles.ReadAuthority(new Value(path, new SourceLocation("", 0), option.Name, diagnostics));
        return diagnostics.HasErrors ? throw new InputException(diagnostics.InFileOrder()[0].Message) : authority;
    }
}
