namespace EdgeAgent.Simulation.Plants;

internal static class Gauss
{
    /// <summary>Elimination with partial pivoting on rows of like size. It spoils the matrix and leaves the solution in the right-hand side.</summary>
    public static void Solve(double[] matrix, double[] right)
    {
        int n = right.Length;
        for (int row = 0; row < n; row++)
        {
            double size = 0;
            for (int j = 0; j < n; j++)
                size = Math.Max(size, Math.Abs(matrix[row * n + j]));
            for (int j = 0; j < n; j++)
                matrix[row * n + j] /= size;
            right[row] /= size;
        }
        for (int column = 0; column < n; column++)
        {
            int pivot = column;
            for (int row = column + 1; row < n; row++)
                pivot = Math.Abs(matrix[row * n + column]) > Math.Abs(matrix[pivot * n + column]) ? row : pivot;
            for (int j = 0; j < n; j++)
                (matrix[column * n + j], matrix[pivot * n + j]) = (matrix[pivot * n + j], matrix[column * n + j]);
            (right[column], right[pivot]) = (right[pivot], right[column]);
            for (int row = 0; row < n; row++)
            {
                double factor = row == column ? 0 : matrix[row * n + column] / matrix[column * n + column];
                for (int j = column; j < n; j++)
                    matrix[row * n + j] -= factor * matrix[column * n + j];
                right[row] -= factor * right[column];
            }
        }
        for (int row = 0; row < n; row++)
            right[row] /= matrix[row * n + row];
    }
}
