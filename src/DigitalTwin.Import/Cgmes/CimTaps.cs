using System.Numerics;

namespace DigitalTwin.Import.Cgmes;

/// <summary>The tap changers of a transformer's end, by ENTSO-E's "Phase Shift Transformers Modelling".</summary>
internal static class CimTaps
{
    public static readonly string[] Classes =
    [
        "RatioTapChanger",
        "RatioTapChangerTable",
        "RatioTapChangerTablePoint",
        "PhaseTapChangerLinear",
        "PhaseTapChangerSymmetrical",
        "PhaseTapChangerAsymmetrical",
        "PhaseTapChangerTabular",
        "PhaseTapChangerTable",
        "PhaseTapChangerTablePoint",
    ];

    /// <summary>The complex factor by which the present taps change the voltage of an end.</summary>
    public static Complex VoltageFactor(CimObject end) =>
        end.ReferredToAs("TransformerEnd").Aggregate(Complex.One, (factor, changer) => factor * FactorOf(changer));

    private static Complex FactorOf(CimObject changer)
    {
        var neutral = changer.Number("neutralStep") ?? 0;
        var step = changer.Number("step") ?? changer.Number("normalStep") ?? neutral;
        var table = changer["PhaseTapChangerTable"] ?? changer["RatioTapChangerTable"];
        var point = table?.Referrers.Find(other =>
            other.Class.EndsWith("Point", StringComparison.Ordinal) && other.Number("step") == Math.Round(step)
        );
        if (point is not null)
        {
            var ratio = point.Number("ratio") ?? 0;
            return Turned(ratio > 0 ? ratio : 1, point.Number("angle") ?? 0);
        }

        var steps = step - neutral;
        var addedVoltage =
            steps * (changer.Number("stepVoltageIncrement") ?? changer.Number("voltageStepIncrement") ?? 0) / 100;
        return changer.Class switch
        {
            "PhaseTapChangerLinear" => Turned(1, steps * (changer.Number("stepPhaseShiftIncrement") ?? 0)),
            "PhaseTapChangerSymmetrical" => Complex.FromPolarCoordinates(1, 2 * Math.Atan(addedVoltage / 2)),
            "PhaseTapChangerAsymmetrical" => 1 + Turned(addedVoltage, changer.Number("windingConnectionAngle") ?? 0),
            _ => 1 + addedVoltage,
        };
    }

    private static Complex Turned(double magnitude, double degrees) =>
        Complex.FromPolarCoordinates(magnitude, double.DegreesToRadians(degrees));
}
