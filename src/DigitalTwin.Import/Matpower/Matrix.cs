namespace DigitalTwin.Import.Matpower;

/// <summary>The value of a MATLAB expression. A single number is a matrix with one row and one column.</summary>
/// <param name="Rows">The numbers. All rows have the same length.</param>
/// <param name="Lines">For each row, the line of the file on which it was written.</param>
internal sealed record Matrix(double[][] Rows, int[] Lines)
{
    /// <summary>Strings and cell arrays are this too, with their <see cref="Texts"/>.</summary>
    public static Matrix Empty { get; } = new([], []);

    /// <summary>The strings in a cell array, in order.</summary>
    public IReadOnlyList<string> Texts { get; init; } = [];

    public int Height => Rows.Length;

    public int Width => Height > 0 ? Rows[0].Length : 0;

    public bool IsScalar => Height == 1 && Width == 1;

    /// <summary>The only number of a matrix that <see cref="IsScalar"/>.</summary>
    public double Scalar => Rows[0][0];

    public static Matrix FromScalar(double number, int line)
    {
        double[] row = [number];
        return new Matrix([row], [line]);
    }

    public bool HasSizeOf(Matrix other) => Height == other.Height && Width == other.Width;

    /// <summary>Applies a function to every number.</summary>
    public Matrix Map(Func<double, double> change) =>
        new(Array.ConvertAll(Rows, row => row.Select(change).ToArray()), Lines);

    /// <summary>Applies an operation to the numbers in the same place of this matrix and one of its size.</summary>
    public Matrix Zip(Matrix other, Func<double, double, double> operation)
    {
        var rows = Rows.Zip(other.Rows, (left, right) => left.Zip(right, operation).ToArray());
        return new Matrix([.. rows], Lines);
    }

    /// <summary>The numbers in some of the rows and columns.</summary>
    public Matrix Part(Selection selection)
    {
        var rows = Array.ConvertAll(selection.Rows, row => selection.Columns.Select(j => Rows[row][j]).ToArray());
        var lines = Array.ConvertAll(selection.Rows, row => Lines[row]);
        return new Matrix(rows, lines);
    }

    /// <summary>A copy in which some of the rows and columns have new values, given as a matrix of that size.</summary>
    public Matrix WithPart(Selection selection, Matrix values)
    {
        var rows = Array.ConvertAll(Rows, row => row.ToArray());
        for (var i = 0; i < selection.Rows.Length; i++)
        {
            for (var j = 0; j < selection.Columns.Length; j++)
            {
                rows[selection.Rows[i]][selection.Columns[j]] = values.Rows[i][j];
            }
        }

        return new Matrix(rows, Lines);
    }
}

/// <summary>The rows and columns that subscripts such as <c>(:, [3 4])</c> pick, counted from 0.</summary>
internal sealed record Selection(int[] Rows, int[] Columns);
