namespace Blond;

/// <summary>Puts several figures on one pair of axes.</summary>
internal static class Overlaying
{
    public static Figure Combine(Figure[] figures, string? title, string? xLabel, string? yLabel)
    {
        if (figures.Length == 0)
        {
            throw new InputException("An overlay has no figures. Give at least one.");
        }

        if (figures.Any(figure => figure.Frames.Count > 0 || figure.Panels.Count > 1))
        {
            throw new InputException("An overlay is one still picture, but one of its figures is an animation or has several panels. Show that one by itself.");
        }

        if (figures.Any(figure => figure.Restyled is not null))
        {
            throw new InputException("An overlay cannot take a figure that was made from a Plotly.NET chart. Overlay first, and restyle the result.");
        }

        var layers = figures.Select(figure => figure.Panels[0] with { Caption = figure.Title });
        return Stack(WithoutDividingUnits([.. layers]), title, xLabel, yLabel);
    }

    // Theory and tracking must not end up on two axes because a scan has found the unit of only one of them.
    // Nor may the units that a scan has found need more axes than there are.
    private static Panel[] WithoutDividingUnits(Panel[] layers)
    {
        Axis[] axes = [.. layers.Select(layer => layer.Y)];
        bool HasPeerWithUnit(Axis axis) => axis.HasTellingName && axes.Any(peer => peer.Name == axis.Name && peer.Unit.Length > 0);
        var hasUnknownUnit = axes.Any(axis => axis.Unit.Length == 0 && !HasPeerWithUnit(axis));
        var hasTooManyUnits = axes.Select(axis => axis.Unit).Where(unit => unit.Length > 0).Distinct().Count() > 2;
        Panel Plain(Panel layer) => layer.Y is { IsUnitInferred: true, LabelScale: null } ? layer with { Y = layer.Y with { Unit = "" } } : layer;
        return hasUnknownUnit || hasTooManyUnits ? Array.ConvertAll(layers, Plain) : layers;
    }

    private static Figure Stack(Panel[] figures, string? title, string? xLabel, string? yLabel)
    {
        if (figures.Count(figure => figure.Colour is not null) > 1)
        {
            throw new InputException("An overlay has room for one colour bar, but several of its figures have one. Show the maps, or the plots of many groups, one by one.");
        }

        // A column of the user's own often has no unit, and then takes that of the others.
        Axis[] horizontal = [.. figures.Select(figure => figure.X)];
        if (horizontal.Where(axis => axis.Unit.Length > 0).DistinctBy(axis => axis.Unit).ToArray() is [var one, var other, ..])
        {
            throw new InputException($"The figures of an overlay share their horizontal axis, but one has {one} and another {other}. Plot them against the same quantity.");
        }

        // A map goes first: it has to lie under the lines, and on the left axis.
        figures = [.. figures.OrderBy(figure => !figure.Series.OfType<MapSeries>().Any())];
        Axis[] vertical = [.. figures.SelectMany(figure => new[] { figure.Y, figure.Right }).OfType<Axis>()];
        var named = vertical.Where(axis => axis.Unit.Length > 0).DistinctBy(axis => axis.Unit).ToArray();
        string UnitOf(Axis axis) => axis.Unit.Length == 0 && named is [var only] && vertical.Any(peer => peer.Name == axis.Name && peer.Unit == only.Unit) ? only.Unit : axis.Unit;
        Axis[] sides = [.. vertical.GroupBy(UnitOf).Select(Merge)];
        if (sides.Length > 2)
        {
            throw new InputException($"An overlay has two vertical axes, but its figures have {sides.Length} units: {string.Join("; ", sides.AsEnumerable())}. Show one of them by itself.");
        }

        // A group that is drawn once as a line and once as markers, as in theory and tracking, keeps one colour.
        PointSeries[] all = [.. figures.SelectMany(figure => figure.Series.OfType<PointSeries>())];
        List<string> groups = all.All(points => points.Name.Length > 0 && points.Paint is null) && all.DistinctBy(points => (points.Name, points.Style)).Count() == all.Length
            ? [.. all.Select(points => points.Name).Distinct()] : [];
        var series = figures.SelectMany((figure, index) => figure.Series.Select(series => series is not PointSeries points ? series : points with
        {
            Name = string.Join(": ", new[] { Caption(figures, index, points), points.Name }.Where(part => part.Length > 0)),
            Paint = groups.Count > 0 ? groups.IndexOf(points.Name) : points.Paint,
            OnRight = UnitOf(points.OnRight ? figure.Right! : figure.Y) != sides[0].Unit,
        })).ToArray();
        var across = Named(Merge(horizontal), xLabel, series.SelectMany(drawn => drawn.X));
        var left = Named(sides[0], yLabel, series.Where(drawn => drawn is not PointSeries { OnRight: true }).SelectMany(drawn => drawn.Y));
        var colour = figures.Select(figure => figure.Colour).FirstOrDefault(axis => axis is not null);
        return new(title, across, left, series, right: sides.ElementAtOrDefault(1), colour);
    }

    private static Axis Named(Axis axis, string? label, IEnumerable<double> values) =>
        new AxisChange(label, From: null, To: null, Log: null).Apply(axis, values);

    private static Axis Merge(IEnumerable<Axis> axes)
    {
        var shared = Axis.Shared([.. axes]) with { IsUnitInferred = axes.All(axis => axis.IsUnitInferred) };
        shared = shared with { Name = SharedName([.. axes.Select(axis => axis.Name).Distinct()], shared.Unit) };

        // The label of one line would be wrong for the others.
        var labels = axes.Select(axis => axis.Label).OfType<string>().Distinct();
        var fitsAll = labels.Count() == 1 && axes.All(axis => axis.ShowsSameAs(axes.First(other => other.Label is not null)));
        return fitsAll ? shared : shared with { Label = null, LabelScale = null };
    }

    // The legend tells the lines apart, so the axis says what they have in common: "dt" of sigma_dt and mean_dt, or else what the unit measures.
    private static string SharedName(string[] names, string unit)
    {
        var shared = string.Join('_', names.Select(name => name.Split('_').AsEnumerable()).Aggregate(Enumerable.Intersect));
        return names.Length == 1 ? names[0] : shared.Length > 1 ? shared : unit switch
        {
            "s" => "time",
            "eV" => "energy",
            "eV/c" => "momentum",
            "eV s" => "area",
            "Hz" => "frequency",
            "1/s" => "rate",
            "V" => "voltage",
            "A" => "current",
            "W" => "power",
            "Ω" => "impedance",
            "rad" => "phase",
            _ => "value",
        };
    }

    private static string Caption(Panel[] figures, int index, PointSeries series)
    {
        var figure = figures[index];
        if (series.Style == PointStyle.Outline)
        {
            return "";
        }

        var caption = figure.Caption.Length > 0 ? figure.Caption : figure.Y.Label ?? figure.Y.Name;
        return figures.Count(other => other.Caption == figure.Caption && (other.Y.Label ?? other.Y.Name) == (figure.Y.Label ?? figure.Y.Name)) > 1 ? Invariant($"{caption} ({index + 1})") : caption;
    }
}
