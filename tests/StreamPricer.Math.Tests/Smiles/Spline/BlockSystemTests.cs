using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using StreamPricer.Math.Smiles.Spline.Solver;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Tests.Smiles.Spline;

public class BlockSystemTests
{
    [Fact]
    public void Solve_AgreesWithADenseCholesky()
    {
        const int blocks = 4;
        var normal = new Normal(new Random(3));
        var root = Matrix<double>.Build.Dense(blocks * Size, blocks * Size, (i, j) => j / Size - i / Size is 0 or 1 ? normal.Sample() : 0);
        var dense = root.TransposeThisAndMultiply(root) + Matrix<double>.Build.DenseIdentity(blocks * Size);
        var gradient = Vector<double>.Build.Random(blocks * Size, normal);
        var system = new BlockSystem();
        system.Reset(blocks);
        for (int i = 0; i < blocks; i++)
        {
            dense.SubMatrix(i * Size, Size, i * Size, Size).ToRowMajorArray().CopyTo(system.Own(i));
            if (i > 0)
                dense.SubMatrix((i - 1) * Size, Size, i * Size, Size).ToRowMajorArray().CopyTo(system.WithEarlier(i));
            gradient.SubVector(i * Size, Size).ToArray().CopyTo(system.Gradient(i));
        }

        var expected = dense.Cholesky().Solve(gradient);
        Assert.Equal(gradient * expected, system.Solve(), 1e-10);
        for (int i = 0; i < blocks * Size; i++)
            Assert.Equal(expected[i], system.Gradient(i / Size)[i % Size], 1e-10);
    }

    [Fact]
    public void Solve_Singular_SaysSo()
    {
        var system = new BlockSystem();
        system.Reset(1);
        Assert.True(double.IsNaN(system.Solve()));
    }
}
