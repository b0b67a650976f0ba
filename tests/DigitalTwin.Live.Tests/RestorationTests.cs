namespace DigitalTwin.Live.Tests;

/// <summary>The time to restore, against the means of repair times that are known in closed form.</summary>
public class RestorationTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(10)]
    [InlineData(30)]
    public void One_exponential_repair_gives_its_mean_time_also_beyond_the_horizon(double mttr)
    {
        var restoration = Restoration.From(Curve(hours => Math.Exp(-hours / mttr)), healthy: null);

        Assert.Equal(mttr, restoration.MeanHours.Value, tolerance: 0.01 * mttr);
        Assert.Equal($"about {mttr} h", restoration.TimeText());
    }

    [Fact]
    public void The_risk_that_the_healthy_system_has_anyway_does_not_lengthen_it()
    {
        // A unit with λ = 1/40 h and μ = 1/10 h is down in the long run with the chance λ / (λ + μ).
        const double Rate = (1 / 40.0) + (1 / 10.0);
        var fromUp = Curve(hours => 0.2 * (1 - Math.Exp(-Rate * hours)));
        var fromDown = Curve(hours => 0.2 + (0.8 * Math.Exp(-Rate * hours)));

        Assert.InRange(Restoration.From(fromDown, fromUp).MeanHours.Value, 8.5, 10.5);
    }

    [Fact]
    public void A_loss_that_will_likely_outlast_the_horizon_gets_no_mean()
    {
        var restoration = Restoration.From(Curve(hours => Math.Exp(-hours / 200)), healthy: null);

        Assert.Equal(("over 24 h", "11 % within 24 h"), (restoration.TimeText(), restoration.CertaintyText()));
    }

    [Fact]
    public void A_loss_that_may_never_end_gets_only_a_lower_bound()
    {
        var restoration = Restoration.From(Curve(hours => hours < 2 ? 1 : 0.25), healthy: null);

        Assert.Equal("over 7 h", restoration.TimeText());
    }

    [Fact]
    public void Load_that_comes_back_at_night_is_said_to_be_lost_again()
    {
        var restoration = Restoration.From(Curve(hours => hours is < 1 or >= 20 ? 1 : 0), healthy: null);

        Assert.Equal("All expected back within 1 h. Likely lost again in 20 h.", restoration.Describe());
    }

    [Fact]
    public void A_projection_from_before_the_loss_says_nothing() =>
        Assert.Null(Restoration.From(Curve(hours => hours / 100), healthy: null));

    private static LolpPoint[] Curve(Func<double, double> lolp) =>
        [.. Enumerable.Range(0, 25).Select(hours => new LolpPoint(hours, lolp(hours), lolp(hours), lolp(hours)))];
}
