namespace StreamPricer.Host.Layouts;

/// <summary>What a download says once, of all its rows.</summary>
/// <param name="Downloaded">Its stamp, if that could be read.</param>
/// <param name="Underlying">The underlying's ticker, if given.</param>
/// <param name="Last">The underlying's last price, if given.</param>
/// <param name="Close">Its closing price, if given apart. After hours, the options belong to this one.</param>
internal sealed record Snapshot(DateTimeOffset? Downloaded, string? Underlying, double? Last, double? Close = null);
