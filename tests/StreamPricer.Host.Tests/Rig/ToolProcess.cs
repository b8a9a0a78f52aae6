using System.Diagnostics;
using System.Runtime.InteropServices;
using StreamPricer.Host.Commands;

namespace StreamPricer.Host.Tests.Rig;

/// <summary>The <c>streampricer</c> command as a real process, in an empty folder of its own.</summary>
internal sealed class ToolProcess : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("streampricer-");
    private readonly Process process;

    public ToolProcess(string[] arguments, byte[]? config = null)
    {
        if (config is not null)
            File.WriteAllBytes(Path.Combine(folder.FullName, "config.json"), config);
        string[] all = [typeof(CommandLine).Assembly.Location, .. arguments, .. config is null ? [] : new[] { "--config", "config.json" }];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", all)
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A killed process would leave its diagnostics socket behind.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        KeepSocketsFromChildren();
        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) => Log.WriteLine(line.Data);
        process.BeginErrorReadLine();
    }

    public LogLines Log { get; } = new();

    public StreamReader Output => process.StandardOutput;

    public bool HasExited => process.HasExited;

    public long ResidentBytes => Refreshed().WorkingSet64;

    public TimeSpan ProcessorTime => Refreshed().TotalProcessorTime;

    public static ToolProcess Pricer(TestCluster cluster) => new(["run"], cluster.ConfigFile());

    /// <summary><c>kill -9</c>.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    /// <summary>Sends SIGTERM, and gives the exit status.</summary>
    public async Task<int> TerminateAsync()
    {
        Signal("TERM");
        await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return process.ExitCode;
    }

    /// <summary>Stops it in its tracks, as a long pause of its machine would.</summary>
    public void Freeze() => Signal("STOP");

    public void Thaw() => Signal("CONT");

    public void Dispose()
    {
        Kill();
        process.Dispose();
        folder.Delete(recursive: true);
    }

    /// <summary>
    /// A child would inherit the connections that the embedded broker has accepted, and hold them open when that goes down.
    /// Its clients would then hear nothing for a minute.
    /// </summary>
    private static void KeepSocketsFromChildren()
    {
        const int setFlags = 2, closeOnExec = 1;
        foreach (string open in OperatingSystem.IsLinux() ? Directory.GetFileSystemEntries("/proc/self/fd") : [])
        {
            if (int.TryParse(Path.GetFileName(open), out int descriptor) && descriptor > 2)
                _ = Control(descriptor, setFlags, closeOnExec);
        }
    }

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Control(int descriptor, int command, int argument);

    private Process Refreshed()
    {
        process.Refresh();
        return process;
    }

    private void Signal(string name)
    {
        if (process.HasExited)
            return;
        using var kill = Process.Start("sh", ["-c", $"kill -s {name} {process.Id}"]);
        kill.WaitForExit();
    }
}
