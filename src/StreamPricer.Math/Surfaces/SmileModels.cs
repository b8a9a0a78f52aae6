using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Smiles.Parametric;
using StreamPricer.Math.Smiles.Spline;

namespace StreamPricer.Math.Surfaces;

/// <summary>The models that can stream. A new one is a line here.</summary>
internal static class SmileModels
{
    private static readonly ISmileModel[] All =
    [
        new SplineModel(),
        new CevSmiles(),
        new QuadraticSmiles(),
        new SabrSmiles(),
        new HestonSmiles(),
        new ThreeHalvesSmiles(),
        new SviSmiles(),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(model => model.Name)];

    public static ISmileModel? Find(string name) => Array.Find(All, model => model.Name == name);
}
