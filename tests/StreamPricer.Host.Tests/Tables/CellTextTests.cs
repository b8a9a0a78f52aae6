using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Tests.Tables;

public class CellTextTests
{
    [Theory]
    [InlineData("1,234.5", 1234.5, null)]
    [InlineData("1.234,5", null, 1234.5)]
    [InlineData("1,234", 1234.0, 1.234)]
    [InlineData("0,125", null, 0.125)]
    [InlineData("1'234'567", 1234567.0, 1234567.0)]
    [InlineData("12,34,567", 1234567.0, null)]
    [InlineData("(2.5)", -2.5, null)]
    [InlineData("2,5-", null, -2.5)]
    [InlineData("\u2212１２", -12.0, -12.0)]
    [InlineData("1,5E-03", null, 0.0015)]
    [InlineData("28.7 %", 0.287, null)]
    [InlineData("12,5 €", null, 12.5)]
    [InlineData("13.05.2019", null, null)]
    [InlineData("1 2", null, null)]
    [InlineData("about 3", null, null)]
    [InlineData("NaN", null, null)]
    public void NumberText_UnderEachDecimalMark_IsItsValueOrNothing(string text, double? withPoint, double? withComma) =>
        Assert.Equal((withPoint, withComma), (NumberText.Read(text, '.'), NumberText.Read(text, ',')));

    [Theory]
    [InlineData("2019-05-13", "2019-05-13T04:00:00Z")]
    [InlineData("20190513", "2019-05-13T04:00:00Z")]
    [InlineData("13MAY2019", "2019-05-13T04:00:00Z")]
    [InlineData("13-May-19", "2019-05-13T04:00:00Z")]
    [InlineData("Monday, May 13th, 2019", "2019-05-13T04:00:00Z")]
    [InlineData("43598", "2019-05-13T04:00:00Z")]
    [InlineData("43598,6770833333", "2019-05-13T20:15:00Z")]
    [InlineData("2019/5/13 16:15", "2019-05-13T20:15:00Z")]
    [InlineData("05.12.2019 16:15", "2019-12-05T21:15:00Z")]
    [InlineData("5/13/2019 4:15:00 PM", "2019-05-13T20:15:00Z")]
    [InlineData("20190513T201500Z", "2019-05-13T20:15:00Z")]
    [InlineData("20190513161500", "2019-05-13T20:15:00Z")]
    [InlineData("2019-05-13 22:15:00,5 +0200", "2019-05-13T20:15:00.500Z")]
    [InlineData("2019-05-13 15:15 CT", "2019-05-13T20:15:00Z")]
    [InlineData("1557778500123456789", "2019-05-13T20:15:00.1234567Z")]
    [InlineData("1.55778E+12", null)]
    [InlineData("2019-05-13 20:15 IST", null)]
    [InlineData("2019-05-13 20:15 +5", null)]
    [InlineData("2019-02-30", null)]
    [InlineData("May 2019", null)]
    [InlineData("0001-01-01T00:00:00Z", null)]
    public void DateText_InNewYorkUnlessItSays_IsItsInstantOrNothing(string text, string? expected) =>
        Assert.Equal(expected, DateText.Read(text, dayFirst: false) is { } moment ? IsoInstant.Format(moment.In(TimeZones.NewYork)) : null);
}
