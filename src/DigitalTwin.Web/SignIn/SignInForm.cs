using System.Net;

namespace DigitalTwin.Web;

/// <summary>The sign-in page. It is plain HTML, because the dashboard's own pages need a signed-in visitor.</summary>
/// <param name="Root">The path prefix under which the twin is seen.</param>
/// <param name="Next">The page that the visitor asked for, as the request gives it.</param>
/// <param name="OffersOpenId">Whether it links to the OpenID Connect provider.</param>
internal sealed record SignInForm(PathString Root, string? Next, bool OffersOpenId)
{
    /// <summary>Where to go after signing in. It is always a path on this site, whatever the request said.</summary>
    public string ReturnPath => Next is not null && IsLocalPath(Next) ? Next : $"{Root}/";

    public IResult Show() => Render(StatusCodes.Status200OK, problem: "");

    /// <param name="problem">Goes into the page as it is, so it must not come from the request.</param>
    public IResult Refuse(int status, string problem) => Render(status, problem);

    private static bool IsLocalPath(string path)
    {
        // Browsers read //host and /\host as another site, and drop control characters before they do so.
        var startsAtOwnRoot = path is ['/', not ('/' or '\\'), ..];
        return startsAtOwnRoot && path.All(letter => letter is > ' ' and <= '~');
    }

    private IResult Render(int status, string problem)
    {
        var html = $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
              <meta charset="utf-8">
              <meta name="viewport" content="width=device-width, initial-scale=1">
              <title>Sign in · Grid Twin</title>
              <link rel="icon" href="{Root}/assets/icon.svg">
              <link rel="stylesheet" href="{Root}/assets/base.css">
              <link rel="stylesheet" href="{Root}/assets/parts.css">
              <script src="{Root}/assets/theme.js"></script>
            </head>
            <body>
              <main>
                <form class="card empty signin" method="post" action="{Root}/signin">
                  <h1>Sign in to Grid Twin</h1>
                  <p class="problem" role="alert">{problem}</p>
                  <input type="hidden" name="next" value="{WebUtility.HtmlEncode(ReturnPath)}">
                  <label>Name <input name="name" autocomplete="username" required autofocus></label>
                  <label>Password <input name="password" type="password"
                                         autocomplete="current-password" required></label>
                  <button class="main">Sign in</button>
                  {OpenIdLink()}
                </form>
              </main>
            </body>
            </html>
            """;
        return Results.Content(html, "text/html", statusCode: status);
    }

    private string OpenIdLink()
    {
        if (!OffersOpenId)
        {
            return "";
        }

        var next = Uri.EscapeDataString(ReturnPath);
        return $"""<a href="{Root}/signin/openid?next={next}">Use your organisation's sign-in</a>""";
    }
}
