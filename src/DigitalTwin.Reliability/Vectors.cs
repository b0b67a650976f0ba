using System.Numerics;
using System.Runtime.InteropServices;

namespace DigitalTwin.Reliability;

/// <summary>Arithmetic on probabilities held for many instants at once.</summary>
internal static class Vectors
{
    /// <summary>A probability so small that millions of them together stay below the last printed digit.</summary>
    public const double Negligible = 1e-30;

    public static double[] Ones(int length) => [.. Enumerable.Repeat(1.0, length)];

    public static double[] Product(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var result = new double[left.Length];
        Multiply(left, right, result);
        return result;
    }

    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(result);
        for (var i = 0; i < wide.Length; i++)
        {
            wide[i] = Wide(left)[i] * Wide(right)[i];
        }

        for (var i = wide.Length * Vector<double>.Count; i < result.Length; i++)
        {
            result[i] = left[i] * right[i];
        }
    }

    public static void Add(ReadOnlySpan<double> addend, Span<double> sum)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(sum);
        for (var i = 0; i < wide.Length; i++)
        {
            wide[i] += Wide(addend)[i];
        }

        for (var i = wide.Length * Vector<double>.Count; i < sum.Length; i++)
        {
            sum[i] += addend[i];
        }
    }

    public static void AddProduct(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> sum)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(sum);
        for (var i = 0; i < wide.Length; i++)
        {
            wide[i] += Wide(left)[i] * Wide(right)[i];
        }

        for (var i = wide.Length * Vector<double>.Count; i < sum.Length; i++)
        {
            sum[i] += left[i] * right[i];
        }
    }

    /// <summary>The index on which a uniform draw falls, given probabilities that sum to one.</summary>
    public static int Pick(ReadOnlySpan<double> probabilities, double uniform)
    {
        var last = 0;
        for (var i = 0; i < probabilities.Length && uniform >= 0; i++)
        {
            last = probabilities[i] > 0 ? i : last;
            uniform -= probabilities[i];
        }

        return last;
    }

    private static ReadOnlySpan<Vector<double>> Wide(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);
}
