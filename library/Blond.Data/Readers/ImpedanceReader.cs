namespace Blond;

/// <summary>The arguments of <see cref="Read.Impedance"/>, and what is done with them.</summary>
internal sealed record ImpedanceReader(
    string? FrequencyUnit, string? Unit, FileColumn FrequencyColumn, FileColumn RealColumn, FileColumn ImaginaryColumn,
    FileColumn MagnitudeColumn, FileColumn PhaseColumn, string? PhaseUnit, bool RealOnly, double Scale, double? RevolutionFrequency)
{
    private const double NegativeFractionToWarn = 0.01;

    private bool Polar => MagnitudeColumn.IsGiven || PhaseColumn.IsGiven;

    public ImpedanceTable Read(DataFile file, DataFile? imaginaryFile)
    {
        Require.Finite(Scale, "scale");
        Require.Positive(RevolutionFrequency ?? 1, "revolutionFrequency", "Hz");
        if ((Polar && (RealColumn.IsGiven || ImaginaryColumn.IsGiven || RealOnly || imaginaryFile is not null)) || (RealOnly && (ImaginaryColumn.IsGiven || imaginaryFile is not null)))
        {
            throw new InputException($"The arguments for {file.Source.Path} give the imaginary part in two ways. Keep one: imaginaryColumn or imaginaryPath, realOnly, or magnitudeColumn with phaseColumn.");
        }

        var (frequencies, values) = Sorted(file, column => RealOnly || imaginaryFile is not null ? OnePart(file, column, real: true) : BothParts(file, column));
        if (imaginaryFile is not null)
        {
            var (others, imaginary) = Sorted(imaginaryFile, column => OnePart(imaginaryFile, column, real: false));
            if (others.Length != frequencies.Length || others.Zip(frequencies).Any(pair => Math.Abs(pair.First - pair.Second) > 1e-12 * pair.Second))
            {
                throw imaginaryFile.Source.Refuse(
                    $"has other frequencies ({Format.Count(others.Length, "row")}) than {file.Source.Path} ({Format.Count(frequencies.Length, "row")}). Export both parts on the same grid.");
            }

            values = [.. values.Zip(imaginary, (re, im) => new Complex(re.Real, im.Real))];
        }

        if (RevolutionFrequency is { } revolution)
        {
            values = [.. values.Zip(frequencies, (perHarmonic, frequency) => perHarmonic * (frequency / revolution))];
        }

        var table = new ImpedanceTable(frequencies, values.Select(z => Scale * z.Real), values.Select(z => Scale * z.Imaginary));
        var (lowest, peak) = (table.Real.Min(), table.Real.Max(Math.Abs));
        if (lowest < -NegativeFractionToWarn * peak)
        {
            var at = table.Frequencies[table.Real.Index().MinBy(node => node.Item).Index];
            file.Source.Warn(WarningCode.NegativeResistance,
                $"has Re Z = {Format.Quantity(lowest, "Ω")} at {Format.Quantity(at, "Hz")}, {Format.Percent(-lowest / peak)} of its peak. It is kept, but can drive a false instability. " +
                "Check the columns and their sign, or compute the impedance from a longer wake.");
        }

        return table;
    }

    private static string NameTheColumns(DataFile file)
    {
        var columns = file.ExampleColumns(3);
        return "Name its columns: frequencyColumn, with realColumn and imaginaryColumn or with magnitudeColumn and phaseColumn, " +
            Invariant($"as in frequencyColumn: {columns[0]}, realColumn: {columns[1]}, imaginaryColumn: {columns[2]}.");
    }

    private static InputException LacksPhase(DataFile file, int magnitude) => file.Source.Refuse(
        $"holds the magnitude |Z| in {file.Describe(magnitude)}, but no phase, " +
        "and without the phase neither Re Z nor Im Z follows. " +
        "Export the phase into the same file, or Re Z and Im Z; or describe each peak by a Resonator, with its height, " +
        "frequency and width.");

    /// <summary>
    /// Refuses a file whose only values are |Z|, by their name or by the title, or whose only values are Im Z or a
    /// phase.
    /// </summary>
    private static void RefuseWithoutRealPart(DataFile file, int frequency)
    {
        int[] others = [.. file.NumberColumns.Where(column => column != frequency)];
        bool IsSize(Heading heading) => (IsMagnitude(heading) && !heading.Is(Role.Real) && !heading.Is(Role.Imaginary))
            || (SaysNothing(heading) && heading.Unit.StartsWith("dB", StringComparison.OrdinalIgnoreCase));
        if (others.Length > 0 && others.All(column => IsSize(file.Headings[column]) && !file.IsComplex(column)))
        {
            throw LacksPhase(file, others[0]);
        }

        if (others is not [var only] || file.Headings[only].Is(Role.Real) || file.IsComplex(only))
        {
            return;
        }

        if (!SaysNothing(file.Headings[only]))
        {
            throw file.Source.Refuse(
                $"holds only {file.Describe(only)}, and no real part. Give a file with Re Z; " +
                "if Im Z is in a file of its own, name that with imaginaryPath.");
        }

        if (file.Remarks.Any(line => Role.MagnitudeInTitle.IsMatch(line.Text)))
        {
            throw LacksPhase(file, only);
        }
    }

    private static bool IsAngle(Heading heading) => heading.BaseUnit == "rad" || heading.Is(Role.Phase);

    private static bool IsMagnitude(Heading heading) => heading.Is(Role.Magnitude) && !IsAngle(heading);

    private static bool SaysNothing(Heading heading) => !heading.Is(Role.Real) && !heading.Is(Role.Imaginary) && !IsMagnitude(heading) && !IsAngle(heading);

    private (double[] Frequencies, Complex[] Values) Sorted(DataFile file, Func<int, Complex[]> values)
    {
        var named = RealColumn.IsGiven || ImaginaryColumn.IsGiven || Polar;
        if (!named && file.Headings.Count(heading => heading.BaseUnit == "Hz") > 1)
        {
            throw file.Source.Refuse(
                $"has {file.Headings.Count} columns, and its header does not settle which hold the impedance. " +
                $"{NameTheColumns(file)}");
        }

        var column = file.Abscissa(FrequencyColumn, "frequencyColumn", "the frequency", [], heading => heading.BaseUnit == "Hz", heading => heading.Is(Role.Frequency));
        var impedances = values(column);
        var frequencies = file.Numbers(column, file.Unit(column, FrequencyUnit, "frequencyUnit", "MHz", "Hz"));
        if (Array.FindIndex(frequencies, frequency => frequency < 0) is >= 0 and var negative)
        {
            throw file.Source.RefuseLine(file.Rows[negative].Line, $"has a negative frequency in {file.Describe(column)}.", "Remove the rows below zero, which follow from those above, or name another frequencyColumn.");
        }

        var kept = Nodes.Rising(file, frequencies, impedances, "frequency", "Hz");
        return ([.. kept.Select(row => frequencies[row])], [.. kept.Select(row => impedances[row])]);
    }

    private Complex[] OnePart(DataFile file, int frequency, bool real)
    {
        var (given, argument, quantity, role) = real ? (RealColumn, "realColumn", "Re Z", Role.Real) : (ImaginaryColumn, "imaginaryColumn", "Im Z", Role.Imaginary);
        if (real && !given.IsGiven)
        {
            RefuseWithoutRealPart(file, frequency);
        }

        var column = file.Find(given, argument, quantity, [frequency], heading => heading.Is(role), SaysNothing) ?? throw file.Lacks(quantity, argument);
        return [.. Ohms(file, column).Select(value => new Complex(value, 0))];
    }

    private Complex[] BothParts(DataFile file, int frequency)
    {
        int[] others = [.. file.NumberColumns.Where(column => column != frequency)];
        if (!Polar)
        {
            if (!RealColumn.IsGiven)
            {
                RefuseWithoutRealPart(file, frequency);
            }

            var real = file.Find(RealColumn, "realColumn", "Re Z", [frequency, file.Reserved(ImaginaryColumn, "imaginaryColumn")], heading => heading.Is(Role.Real));
            var imaginary = file.Find(ImaginaryColumn, "imaginaryColumn", "Im Z", [frequency, real], heading => heading.Is(Role.Imaginary));
            if (others is [var second, var third] && !RealColumn.IsGiven && !ImaginaryColumn.IsGiven)
            {
                file.RefuseSwapByTitle(RealColumn, real, second, "realColumn", "Re Z");
                file.RefuseSwapByTitle(ImaginaryColumn, imaginary, third, "imaginaryColumn", "Im Z");
            }

            if (imaginary is null && (real is { } named ? [named] : others).Where(file.IsComplex).ToArray() is [var complex])
            {
                var unit = OhmUnit(file, file.TakeFor(complex, "complex numbers"));
                return [.. file.ComplexNumbers(complex).Select(z => new Complex(unit.ToBase(z.Real), unit.ToBase(z.Imaginary)))];
            }

            // Three columns whose names say nothing else are f, Re Z, Im Z.
            if (others.Length == 2 && others.All(column => column == real || column == imaginary || SaysNothing(file.Headings[column]))
                && (real is not null || imaginary is not null || (frequency < others[0] && file.AreOrdered(others))))
            {
                real ??= file.TakeFor(others.First(column => column != imaginary), "Re Z");
                imaginary ??= file.TakeFor(others.First(column => column != real), "Im Z");
            }

            if (real is not null && imaginary is not null)
            {
                return [.. Ohms(file, real.Value).Zip(Ohms(file, imaginary.Value), (re, im) => new Complex(re, im))];
            }

            if (real is not null || others.Length == 1)
            {
                file.RefuseTransverse(real ?? others[0], Unit, "Ω");
                throw file.Source.Refuse(
                    $"seems to hold one part of the impedance alone, in {file.Describe(real ?? others[0])}. Name the imaginary part with imaginaryColumn, or its file with imaginaryPath; or add realOnly: true if Im Z is zero.");
            }
        }

        var magnitude = file.Find(MagnitudeColumn, "magnitudeColumn", "|Z|", [frequency, file.Reserved(PhaseColumn, "phaseColumn")], IsMagnitude);
        var phase = file.Find(PhaseColumn, "phaseColumn", "the phase", [frequency, magnitude], IsAngle);
        if (magnitude is { } size && phase is null)
        {
            int[] unnamed = [.. others.Where(column => column != size && SaysNothing(file.Headings[column]))];
            throw unnamed.Length == 0 ? LacksPhase(file, size) : file.Source.Refuse(
                $"holds |Z| in {file.Describe(size)}, but does not say which column holds the phase. " +
                Invariant($"Name it, as in phaseColumn: {unnamed[0] + 1}, or export it too."));
        }

        if (magnitude is null || phase is null)
        {
            throw file.Source.Refuse(
                $"has {Format.Count(file.Headings.Count, "column")}, and does not say which hold the impedance. " +
                $"{NameTheColumns(file)}");
        }

        var sizes = Ohms(file, magnitude.Value);
        if (Array.FindIndex(sizes, size => size < 0) is >= 0 and var negative)
        {
            throw file.Source.RefuseLine(file.Rows[negative].Line, $"has a negative magnitude in {file.Describe(magnitude.Value)}.", "Name a magnitudeColumn that is in ohm, not in dB or degrees.");
        }

        return [.. sizes.Zip(file.Numbers(phase.Value, file.Unit(phase.Value, PhaseUnit, "phaseUnit", "deg", "rad")), Complex.FromPolarCoordinates)];
    }

    private double[] Ohms(DataFile file, int column) => file.Numbers(column, OhmUnit(file, column));

    // CST writes ohm, and leaves the unit out: "Frequency / GHz", "Z [Re]", "Z [Im]".
    private FileUnit OhmUnit(DataFile file, int column)
    {
        CheckPerHarmonic(file, column);
        var fromCst = file.Headings[column] is { Unit: "", Name: ['Z' or 'z', .., ']'] } && file.Headings.Any(heading => heading.Text.StartsWith("Frequency / ", StringComparison.OrdinalIgnoreCase));
        return file.Unit(column, Unit ?? (fromCst ? "Ohm" : null), "unit", "Ohm", "Ω");
    }

    private void CheckPerHarmonic(DataFile file, int column)
    {
        const string remedy = "an impedance divided by the harmonic n = f/f_rev, but Z itself is needed. " +
            "Give the ring's f_rev in Hz with the argument revolutionFrequency, and the values are multiplied by f/f_rev.";
        static bool IsPerHarmonic(Heading heading) => heading.Is(Role.PerHarmonic) || Role.PerHarmonicInTitle.IsMatch(heading.Text);
        if (RevolutionFrequency is not null)
        {
            file.Explain(column, "per harmonic");
            return;
        }

        if (IsPerHarmonic(file.Headings[column]))
        {
            throw file.Source.Refuse($"holds Z/n in {file.Describe(column)}, {remedy}");
        }

        // Where the header gives Z/n a column of its own, the title speaks of that one.
        var hasOwnColumn = file.Headings.Any(heading => IsPerHarmonic(heading) && !heading.MayBeTitle) && file.NumberColumns.Count > 3;
        foreach (var title in file.Remarks.Where(line => !hasOwnColumn && Role.PerHarmonicInTitle.IsMatch(line.Text)))
        {
            var place = title.Number > 0 ? file.Source.Place(title.Number) : "its description";
            throw file.Source.Refuse(
                $"says in {place} that it holds Z/n, {remedy} If the values are Z all the same, take those words out of the file.");
        }
    }
}
