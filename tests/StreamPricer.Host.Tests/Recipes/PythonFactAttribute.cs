using System.Diagnostics;

namespace StreamPricer.Host.Tests.Recipes;

/// <summary>A test that needs a Python with some package, and is skipped where there is none.</summary>
internal sealed class PythonFactAttribute : FactAttribute
{
    public PythonFactAttribute(string package)
    {
        Package = package;
        Skip = Find(package) is null ? $"needs a python3 on the path that has {package}" : null;
    }

    public string Package { get; }

    /// <summary>The system's packages are often not those of the first Python on the path.</summary>
    public static string? Find(string package) => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "python3"))
        .Where(File.Exists)
        .FirstOrDefault(python =>
        {
            using var probe = Process.Start(python, ["-c", $"import importlib.util as u, sys; sys.exit(not u.find_spec('{package}'))"]);
            probe.WaitForExit();
            return probe.ExitCode == 0;
        });
}
