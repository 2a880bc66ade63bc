namespace Blond;

/// <summary>Colours that stay distinct on a projector and for colour-blind readers.</summary>
internal static class Palette
{
    /// <summary>The place of black among the lines.</summary>
    public const int Black = 6;

    public const string Ink = "#222";

    /// <summary>Of what has no value. No colour scale holds it.</summary>
    public const string Missing = "#b8b8b8";

    private static readonly string[] Outlines = ["#d62728", "#222222", "#e69f00"];

    // Okabe and Ito's, without their yellow, and three more.
    private static readonly string[] Lines = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#222222", "#882255", "#999933", "#888888"];

    /// <summary>Ordered values: five stops along viridis.</summary>
    public static string[] Ordered { get; } = ["#440154", "#3b528b", "#21918c", "#5ec962", "#e5d819"];

    /// <summary>Starts from the white of the page, and darkens early so that tails show.</summary>
    public static string[] Density { get; } = ["#ffffff", "#9fd8c9", "#55bcc4", "#2596c0", "#2272b2", "#234fa0", "#1d2e83", "#081d58"];

    public static string[] Signed { get; } = ["#2166ac", "#92c5de", "#ffffff", "#f4a582", "#b2182b"];

    public static string Outline(int group) => Outlines[group % Outlines.Length];

    public static string Line(int index) => Lines[index % Lines.Length];

    /// <summary>The place among the lines of a series that must not be black.</summary>
    public static int SkippingBlack(int index) => index < Black ? index : index + 1;

    /// <summary>The colour at a fraction of the way from one colour to another.</summary>
    public static string Mix(string from, string to, double fraction)
    {
        var channels = Convert.FromHexString(from[1..]).Zip(Convert.FromHexString(to[1..]));
        return "#" + Convert.ToHexStringLower([.. channels.Select(pair => (byte)Math.Round(double.Lerp(pair.First, pair.Second, fraction)))]);
    }
}
