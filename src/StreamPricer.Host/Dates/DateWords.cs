namespace StreamPricer.Host.Dates;

/// <summary>The words in a date, in lower case. The tool carries no locale data, so that it reads a file alike everywhere.</summary>
internal static class DateWords
{
    // A line for each language, or group of them, as its months stand in a date. Short forms are their first three or more letters.
    private static readonly string[][] Months = [.. new[]
    {
        "january february march april may june july august september october november december",
        "januar februar märz april mai juni juli august september oktober november dezember",
        "jänner februar mrz april mai juni juli august september oktober november desember",
        "januari februari maart april mei juni juli augustus september oktober november december",
        "januari februari maret april mei juni juli agustus september oktober november desember",
        "januar februar marts april maj juni juli augusti september oktober november december",
        "januára februára marca apríla mája júna júla augusta septembra októbra novembra decembra",
        "január február március április május június július augusztus szeptember október november december",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "enero febrero marzo abril mayo junio julio agosto setiembre octubre noviembre diciembre",
        "gener febrer març abril maig juny juliol agost setembre octubre novembre desembre",
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
        "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie",
        "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października listopada grudnia",
        "siječnja veljače ožujka travnja svibnja lipnja srpnja kolovoza rujna listopada studenoga prosinca",
        "januar februar marec april maj junij julij avgust september oktober november december",
        "januari februari mac april mei jun julai ogos september oktober november disember",
        "јануар фебруар март април мај јун јул август септембар октобар новембар децембар",
        "januar februar mart april maj jun jul avgust septembar oktobar novembar decembar",
        "sausio vasario kovo balandžio gegužės birželio liepos rugpjūčio rugsėjo spalio lapkričio gruodžio",
        "janvāris februāris marts aprīlis maijs jūnijs jūlijs augusts septembris oktobris novembris decembris",
        "jaanuar veebruar märts aprill mai juuni juuli august september oktoober november detsember",
        "ledna února března dubna května června července srpna září října listopadu prosince",
        "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta elokuuta syyskuuta lokakuuta marraskuuta joulukuuta",
        "ocak şubat mart nisan mayıs haziran temmuz ağustos eylül ekim kasım aralık",
        "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
        "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня",
        "януари февруари март април май юни юли август септември октомври ноември декември",
        "ιανουαρίου φεβρουαρίου μαρτίου απριλίου μαΐου ιουνίου ιουλίου αυγούστου σεπτεμβρίου οκτωβρίου νοεμβρίου δεκεμβρίου",
        "בינואר בפברואר במרץ באפריל במאי ביוני ביולי באוגוסט בספטמבר באוקטובר בנובמבר בדצמבר",
        "يناير فبراير مارس أبريل مايو يونيو يوليو أغسطس سبتمبر أكتوبر نوفمبر ديسمبر",
        "जनवरी फ़रवरी मार्च अप्रैल मई जून जुलाई अगस्त सितंबर अक्टूबर नवंबर दिसंबर",
        "มกราคม กุมภาพันธ์ มีนาคม เมษายน พฤษภาคม มิถุนายน กรกฎาคม สิงหาคม กันยายน ตุลาคม พฤศจิกายน ธันวาคม",
    }.Select(language => language.Split(' '))];

    private static readonly HashSet<string> Fillers =
    [
        .. "monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun".Split(' '),
        .. "t at of st nd rd th de um à 年 月 日 년 월 일".Split(' '),
    ];

    /// <summary>The month that a word names, or is the start of. English has the first say: "mar" also starts Finnish November.</summary>
    /// <remarks>Amid other words, only English is taken in short.</remarks>
    public static int? Month(string word, bool amidProse)
    {
        if (Months.Select(language => Array.IndexOf(language, word) + 1).FirstOrDefault(month => month > 0) is > 0 and var whole)
            return whole;
        if (word.Length is < 3 or > 5)
            return null;

        bool IsStartOf(string name) => name.StartsWith(word, StringComparison.Ordinal);
        var starts = Months.Take(amidProse ? 1 : Months.Length)
            .SelectMany(language => Enumerable.Range(1, 12).Where(month => IsStartOf(language[month - 1])));
        int[] months = [.. starts.Distinct()];
        return months is [var first, ..] && (months.Length == 1 || IsStartOf(Months[0][first - 1])) ? first : null;
    }

    /// <summary>
    /// The offset, or else the zone, that an abbreviation stands for. Those with two common meanings, like CST, are left out.
    /// </summary>
    public static (TimeSpan? Offset, string? Zone)? Zone(string word) => word switch
    {
        "z" or "utc" or "gmt" => Hours(0),
        "et" => (null, TimeZones.NewYork),
        "ct" => (null, "America/Chicago"),
        "edt" or "hae" => Hours(-4),
        "est" or "hne" or "cdt" => Hours(-5),
        "pdt" => Hours(-7),
        "pst" => Hours(-8),
        "cet" or "mez" or "bst" => Hours(1),
        "cest" or "mesz" => Hours(2),
        "hkt" or "sgt" => Hours(8),
        "jst" or "kst" => Hours(9),
        _ => null,
    };

    public static bool IsFiller(string word) => Fillers.Contains(word);

    private static (TimeSpan?, string?) Hours(int hours) => (TimeSpan.FromHours(hours), null);
}
