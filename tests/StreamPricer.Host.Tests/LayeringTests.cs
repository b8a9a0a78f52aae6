using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests;

/// <summary>Each folder uses only those before it in its project's order, so there can be no cycle. "." is the project's root.</summary>
public class LayeringTests
{
    private const string MathOrder = """
        . Options Settings Chains Time Calibration/Memory
        Numerics/Simd Numerics Differentiation Numerics/Integration
        Pricing Exact Pde American
        Models Approximations Expansions
        Terms Carry/Lumps Calibration/Inversion Carry Carry/ImpliedTerms
        Smiles Calibration/Levels Calibration/Targets Smiles/Spline Smiles/Parametric
        Surfaces Risk
        Calibration/Steadiness Calibration/Learning Calibration
        """;

    private const string ActorsOrder = ". Quotes Tapes Books Messages Pricing Streams";

    private const string HostOrder = """
        Shell Logging
        Packing TextFiles Dates Contracts Tables Decoders Layouts MarketChecks VolTables Formats
        Configuration Kafka Topics Checkpoints Partitions Service
        Valuation Grids Portfolios Audit Evaluation
        Hub Reports Plots Terminal Dashboard Http
        Simulation Exchanges
        Commands .
        """;

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    [Theory]
    [InlineData("StreamPricer.Math", "StreamPricer.Math", MathOrder)]
    [InlineData("StreamPricer.Actors", "StreamPricer.Actors", ActorsOrder)]
    [InlineData("StreamPricer.Host", "streampricer", HostOrder)]
    public void Folders_UseOnlyThoseBeforeThem(string project, string assembly, string order)
    {
        string root = Path.Combine(SharedFiles.RepositoryRoot, "src", project);
        var files = Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => Parse(File.ReadAllText(path), Path.GetRelativePath(root, path).Replace('\\', '/')))
            .Where(file => file.FilePath.Split('/')[0] is not ("bin" or "obj"))
            .ToArray();
        string[] folders = order.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

        Assert.Empty(files.Select(file => FolderOf(file, folders)).Except(folders));
        Assert.Empty(folders.Except([".", .. files.Select(file => FolderOf(file, folders))]));
        string[] upward = [.. UpwardUses(assembly, files, folders)];
        Assert.True(upward.Length == 0, string.Join('\n', upward));
    }

    [Theory]
    [InlineData("class Low { High high; }", "High")]
    [InlineData("class Low { int size = N.High.Size; }", "High")]
    [InlineData("class Low { int size = 1.Twice(); }", "Twice")]
    [InlineData("class Low { int High; int Size => High; }", null)]
    public void Cycle_IsFoundByWhatANameMeans(string low, string? used)
    {
        const string High = """
            class High : Low { public const int Size = 1; }
            static class More { public static int Twice(this int n) => 2 * n; }
            """;
        SyntaxTree[] files =
        [
            Parse($"namespace N; {low}", "A/Low.cs"),
            Parse($"namespace N; {High}", "B/High.cs"),
        ];

        Assert.Equal(used is null ? [] : [$"A/Low.cs uses {used} of B/High.cs"], UpwardUses("sample", files, ["A", "B"]));
        Assert.Equal(["B/High.cs uses Low of A/Low.cs"], UpwardUses("sample", files, ["B", "A"]));
    }

    /// <summary>Namespaces do not all follow folders, so the compiler says what each name means. Only likely names are bound.</summary>
    private static IEnumerable<string> UpwardUses(string assembly, SyntaxTree[] files, string[] folders)
    {
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != assembly)
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create(assembly, [.. files, Parse(ImplicitUsings, "")], references);
        int Layer(SyntaxTree file) => Array.IndexOf(folders, FolderOf(file, folders));
        var layersOfName = files.SelectMany(DeclaredNames, (file, name) => (file, name)).ToLookup(at => at.name, at => Layer(at.file));

        return (from file in files
                let model = compilation.GetSemanticModel(file)
                from name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                where layersOfName[name.Identifier.Text].Any(layer => layer > Layer(file))
                let meaning = model.GetSymbolInfo(name)
                from symbol in meaning.Symbol is { } only ? [only] : meaning.CandidateSymbols
                where symbol is not INamespaceSymbol
                from declaration in symbol.DeclaringSyntaxReferences
                where Layer(declaration.SyntaxTree) > Layer(file)
                select $"{file.FilePath} uses {name.Identifier.Text} of {declaration.SyntaxTree.FilePath}").Distinct();
    }

    /// <summary>Its types, and its extension methods, which are called without naming a type.</summary>
    private static IEnumerable<string> DeclaredNames(SyntaxTree file) => file.GetRoot().DescendantNodes().Select(node => node switch
    {
        BaseTypeDeclarationSyntax type => type.Identifier.Text,
        DelegateDeclarationSyntax type => type.Identifier.Text,
        MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] } method when first.Modifiers.Any(SyntaxKind.ThisKeyword) =>
            method.Identifier.Text,
        _ => null,
    }).OfType<string>();

    private static SyntaxTree Parse(string code, string path) => CSharpSyntaxTree.ParseText(code, new(LanguageVersion.Preview), path);

    /// <summary>A folder within another is a layer of its own if it is listed.</summary>
    private static string FolderOf(SyntaxTree file, string[] listed) => file.FilePath.Split('/') switch
    {
        [var outer, var inner, _, ..] when listed.Contains($"{outer}/{inner}") => $"{outer}/{inner}",
        [var outer, _, ..] => outer,
        _ => ".",
    };
}
