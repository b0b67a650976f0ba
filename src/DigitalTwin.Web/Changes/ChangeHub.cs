using System.Globalization;
using Microsoft.AspNetCore.SignalR;

namespace DigitalTwin.Web;

/// <summary>
/// Sends "state" when a client connects, and then a "change" whenever the parts that it has asked for differ. The
/// client asks in its address, with <c>parts</c> and <c>every</c>.
/// </summary>
internal sealed class ChangeHub(HubFeeder<ChangeHub> feeder, PatchCache patches) : Hub
{
    private const double LongestPauseSeconds = 3600;

    public override Task OnConnectedAsync()
    {
        var query = Context.GetHttpContext()!.Request.Query;
        try
        {
            var stream = new ChangeStream(StateParts.Choose($"{query["parts"]}"), patches);
            feeder.Start(Context, stream.Next, ReadPause($"{query["every"]}"));
            return Task.CompletedTask;
        }
        catch (InputException error)
        {
            // SignalR tells the client the text of this kind of exception alone.
            throw new HubException(error.Message);
        }
    }

    private static TimeSpan ReadPause(string text)
    {
        if (text.Length == 0)
        {
            return TimeSpan.Zero;
        }

        var isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds);
        return isNumber && seconds is >= 0 and <= LongestPauseSeconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new InputException(
                $"'every' is '{text}'. Give a number of seconds from 0 to {LongestPauseSeconds}, such as 5."
            );
    }
}
