namespace DigitalTwin.Reliability;

/// <summary>A part of a slot of dispatch, in which no demand and no weather changes.</summary>
/// <param name="Slot">The number of its slot.</param>
internal readonly record struct SlotPart(int Slot, double Hours);

/// <summary>Demand, weather and price along one path. One per thread.</summary>
/// <remarks>
/// An <i>instant</i> is a number of hours since the path began. Places in profiles are rounded to whole milliseconds,
/// so that what is planned from an instant is a pure function of its <see cref="KeyAt"/>.
/// </remarks>
internal sealed class Timetable
{
    public const double HoursPerDay = 24;

    private const double MillisecondsPerHour = 3_600_000;

    // A change this near to the edge of a slot is on that edge. Places are only known to the millisecond.
    private const double EdgeHours = 1e-6;

    // In a key, loads take the slots from 0 up, and the profiles those from the first down.
    private const int KeySlotOfTime = -1;
    private const int KeySlotOfFirstProfile = -2;

    private readonly FeederNetwork _network;
    private readonly DateTimeOffset? _start;
    private readonly ProfileClock _dayClock;

    // By profile.
    private readonly ProfileClock[] _clocks;
    private readonly double[] _shifts;

    // A fingerprint of how the demands differ from the model's.
    private StateKey _demandKey;

    /// <param name="start">When the path begins. Null is midnight, at each profile's first value.</param>
    public Timetable(FeederNetwork network, DateTimeOffset? start)
    {
        var model = network.Model.Source;
        _network = network;
        _start = start;
        _dayClock = ProfileClock.OfDay(start, model.TimeZone);
        _clocks = [.. model.Profiles.Select(profile => ProfileClock.Of(profile, start, model.TimeZone))];
        _shifts = new double[_clocks.Length];
        Slot = network.System.Dispatch.Slot.Hours;
        DemandMw = [.. network.Loads.Select(load => load.Part.Demand.Megawatts)];
    }

    /// <summary>The length in hours of one slot of dispatch.</summary>
    public double Slot { get; }

    /// <summary>By load: its demand before its profile's factor is applied.</summary>
    public double[] DemandMw { get; }

    /// <summary>
    /// Begins every profile so many hours after its origin. That lets a study's years walk through profiles that are
    /// longer than one year.
    /// </summary>
    public void Shift(double hours)
    {
        for (var profile = 0; profile < _shifts.Length; profile++)
        {
            _shifts[profile] = hours % _network.Curves[profile].Period;
        }
    }

    /// <summary>Scales a load's profile to pass through a reading.</summary>
    /// <param name="demand">The reading. Null goes back to the model's demand.</param>
    /// <param name="hours">The instant at which it was read.</param>
    public void Measure(int load, Power? demand, double hours)
    {
        var factor = Mean(_network.Loads[load].Profile, instant: hours, after: 0, hours: 0);
        var modelledMw = _network.Loads[load].Part.Demand.Megawatts;
        var scaledMw = demand is { } reading && factor > 0 ? reading.Megawatts / factor : modelledMw;
        _demandKey ^= StateKey.OfNumber(load, DemandMw[load]) ^ StateKey.OfNumber(load, scaledMw);
        DemandMw[load] = scaledMw;
    }

    /// <summary>A profile's mean over some hours that begin a while after an instant. It is 1 for profile -1.</summary>
    public double Mean(int profile, double instant, double after, double hours)
    {
        if (profile < 0)
        {
            return 1;
        }

        var curve = _network.Curves[profile];
        var from = instant + after;
        var to = from + hours;
        if (_clocks[profile].NextJump(from, to) == to)
        {
            return curve.Mean(PlaceIn(profile, from), hours);
        }

        var integral = 0.0;
        while (from < to)
        {
            var jump = _clocks[profile].NextJump(from, to);
            integral += (jump - from) * curve.Mean(PlaceIn(profile, from), jump - from);
            from = jump;
        }

        return integral / hours;
    }

    /// <summary>The hours from an instant until one of some profiles changes, or the most to look at.</summary>
    public double HoursUnchanged(ReadOnlySpan<int> profiles, double instant, double mostHours)
    {
        var hours = mostHours;
        foreach (var profile in profiles)
        {
            var untilJump = _clocks[profile].NextJump(instant + EdgeHours, instant + hours) - instant;
            hours = _network.Curves[profile].HoursUnchanged(PlaceIn(profile, instant), untilJump);
        }

        return hours < mostHours - EdgeHours ? hours : mostHours;
    }

    /// <summary>
    /// Cuts slots that follow each other wherever one of some profiles changes, so that a mean hides no peak.
    /// </summary>
    /// <param name="slotHours">By slot: its length. The first begins at the instant.</param>
    public IEnumerable<SlotPart> Cut(int[] profiles, double instant, IEnumerable<double> slotHours)
    {
        foreach (var (slot, hours) in slotHours.Index())
        {
            var rest = hours;
            while (rest > 0)
            {
                var partHours = HoursUnchanged(profiles, instant, rest);
                yield return new SlotPart(slot, partHours);
                instant += partHours;
                rest -= partHours;
            }
        }
    }

    /// <summary>A load's lowest demand.</summary>
    public double LeastMw(int load)
    {
        var profile = _network.Loads[load].Profile;
        return DemandMw[load] * (profile < 0 ? 1 : _network.Curves[profile].Least);
    }

    /// <summary>A profile's highest value. It is 1 for profile -1.</summary>
    public double Peak(int profile) => profile < 0 ? 1 : _network.Curves[profile].Peak;

    /// <summary>A load's highest demand.</summary>
    public double PeakMw(int load) => DemandMw[load] * Peak(_network.Loads[load].Profile);

    /// <summary>The hours since the last midnight.</summary>
    public double TimeOfDay(double instant) => Wrap(_dayClock.OffsetAt(instant) + instant, HoursPerDay);

    /// <summary>The hours until the next slot begins. Slots are counted from midnight.</summary>
    public double RestOfSlot(double instant) => Slot - Wrap(TimeOfDay(instant), Slot);

    /// <summary>
    /// A fingerprint of all that lies ahead of an instant: demands, time of day, and places in profiles.
    /// </summary>
    public StateKey KeyAt(double instant)
    {
        if (_start is { } start)
        {
            // Equal places may have different jumps ahead of them, so only the same time has the same future.
            var timeMs = (start.UtcTicks / TimeSpan.TicksPerMillisecond) + (long)WholeMilliseconds(instant);
            return _demandKey ^ StateKey.Of(KeySlotOfTime, timeMs);
        }

        var key = _demandKey ^ StateKey.Of(KeySlotOfTime, (long)WholeMilliseconds(TimeOfDay(instant)));
        for (var profile = 0; profile < _clocks.Length; profile++)
        {
            key ^= StateKey.Of(KeySlotOfFirstProfile - profile, (long)WholeMilliseconds(PlaceIn(profile, instant)));
        }

        return key;
    }

    private static double WholeMilliseconds(double hours) => Math.Round(hours * MillisecondsPerHour);

    // The hours since the present period began. That is never negative, even for a time before 0.
    private static double Wrap(double hours, double periodHours)
    {
        var periodMs = WholeMilliseconds(periodHours);
        var wrappedMs = ((WholeMilliseconds(hours) % periodMs) + periodMs) % periodMs;
        return wrappedMs / MillisecondsPerHour;
    }

    private double PlaceIn(int profile, double instant) =>
        Wrap(_clocks[profile].OffsetAt(instant) + _shifts[profile] + instant, _network.Curves[profile].Period);
}
