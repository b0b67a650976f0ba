using System.Security.Cryptography;
using System.Text;

namespace DigitalTwin.Dashboard.Report;

/// <summary>The style sheet that each report carries within it, so that a saved copy needs nothing else.</summary>
public static class ReportStyle
{
    public static string Css { get; } = Read();

    /// <summary>A content security policy that allows this style sheet, and no script or request.</summary>
    public static string Policy { get; } =
        $"default-src 'none'; style-src 'sha256-{HashOf(Css)}'; img-src data:; base-uri 'none'; form-action 'none'";

    // A browser hashes the text after it has made all line ends alike.
    private static string Read()
    {
        using var reader = new StreamReader(typeof(ReportStyle).Assembly.GetManifestResourceStream("report.css")!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string HashOf(string text) => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
