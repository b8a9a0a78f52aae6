using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;

namespace StreamPricer.Actors.Streams;

/// <summary>What flows out of the pricer.</summary>
internal abstract record PricerOutput;

internal sealed record SurfacePublished(int Partition, SurfaceUpdate Update) : PricerOutput;

/// <summary>What became of the quotes since the last of these.</summary>
internal sealed record QuotesTaken(IntakeReport Report) : PricerOutput;

internal sealed record UnderlyingFailed(string Underlying, Exception Cause) : PricerOutput;

internal sealed record UnderlyingReleased(int Partition, string Underlying) : PricerOutput;

/// <summary>An underlying that has a book elsewhere has turned up here. It is silent until <see cref="MarkRivals"/> covers it.</summary>
internal sealed record UnderlyingArrived(int Partition, string Underlying) : PricerOutput;

/// <summary>A book has been dropped, since another partition's holds all that it did.</summary>
internal sealed record UnderlyingRetired(int Partition, string Underlying) : PricerOutput;

/// <summary>Comes after every rejection of the quotes before its request. It has no books if one of them failed to save.</summary>
internal sealed record BooksSaved(SaveBooks Request, SavedPartition? Saved) : PricerOutput;

internal sealed record PartitionClosed(ClosePartition Request) : PricerOutput;
