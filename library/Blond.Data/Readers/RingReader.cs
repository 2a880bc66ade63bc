namespace Blond;

/// <summary>Makes a ring from the header and the optics of a lattice file. The arguments override the file.</summary>
internal sealed class RingReader(Species? species, double? momentum, double? alpha0, int periods, bool? dispersionPerPt)
{
    public Ring Read(DataFile file, LatticeHeader header)
    {
        Require.Positive(periods, "periods");
        var particle = species ?? header.Species;
        var designMomentum = momentum ?? header.Momentum ?? header.MomentumPerMass * particle?.Mass;
        var compaction = alpha0 ?? header.Alpha0;
        if (particle is null || designMomentum is null || compaction is null)
        {
            throw Incomplete(file, particle is null, designMomentum is null, compaction is null);
        }

        Require.Positive(designMomentum.Value, "The momentum of the ring", "eV/c");
        var isPerPt = dispersionPerPt ?? header.HasDispersionPerPt;
        var fileMomentum = header.Momentum ?? header.MomentumPerMass * particle.Mass ?? designMomentum.Value;
        var beta = header.Beta ?? fileMomentum / double.Hypot(fileMomentum, particle.Mass);
        var twiss = TwissOf(file, isPerPt ? beta : null);
        var length = header.Length ?? SpanOf(twiss, file);
        try
        {
            // The nodes refuse optics that do not fit the length, or whose β falls to zero between two rows.
            _ = twiss is { Missing: null } ? new OpticsNodes(twiss, length) : null;
            var ring = new Ring
            {
                Species = particle,
                Circumference = periods * length,
                Ramp = Ramp.Momentum(designMomentum.Value),
                Optics = new Optics(compaction.Value),
                Stations = [new Station()],
                Radiation = RadiationOf(header),
                Twiss = twiss?.Repeated(periods, length),
            };
            WarnIfElectronsDoNotRadiate(ring, file.Source);
            return ring;
        }
        catch (InputException refusal)
        {
            throw new InputException($"{file.Source.Path}: {refusal.Message}", refusal);
        }
    }

    private static InputException Incomplete(DataFile file, bool lacksSpecies, bool lacksMomentum, bool lacksAlpha0)
    {
        (bool IsLacking, string What, string Argument)[] needs =
        [
            (lacksSpecies, "the species", "species: Species.Electron"),
            (lacksMomentum, "the momentum", "momentum: 3.GeV"),
            (lacksAlpha0, "the momentum compaction", "alpha0: 1e-3"),
        ];
        var lacking = Array.FindAll(needs, need => need.IsLacking);
        return file.Source.Refuse($"does not give {string.Join(" or ", lacking.Select(need => need.What))}. " +
            $"Add your ring's, as in {string.Join(", ", lacking.Select(need => need.Argument))}.");
    }

    /// <summary>Null for a file without any column of optics.</summary>
    private static Twiss? TwissOf(DataFile file, double? factorOnDispersion)
    {
        double[][] columns = [.. TwissColumn.All.Select(column => ValuesOf(file, column, factorOnDispersion))];
        if (columns.All(values => values.Length == 0))
        {
            return null;
        }

        return new Twiss(columns, (row, predicate, remedy) => file.Source.RefuseLine(file.Rows[row].Line, predicate, remedy))
        {
            FactorOnDispersion = factorOnDispersion,
        };
    }

    private static double[] ValuesOf(DataFile file, TwissColumn wanted, double? factorOnDispersion)
    {
        int[] found = [.. Enumerable.Range(0, file.Headings.Count).Where(column => wanted.IsCalled(file.Headings[column].Name))];
        if (found.Length == 0)
        {
            return [];
        }

        if (found.Length > 1)
        {
            throw file.Source.Refuse($"has {wanted.Name} in both {file.Describe(found[0])} and {file.Describe(found[1])}. Rename one.");
        }

        var values = file.Numbers(found[0], UnitOf(file, found[0], wanted));
        if (!wanted.IsDispersion)
        {
            file.Explain(found[0], wanted.Name);
            return values;
        }

        var meaning = factorOnDispersion is { } beta ? $"per PT, so multiplied by β = {Format.Plain(beta)}" : "per δ";
        file.Explain(found[0], $"{wanted.Name}, {meaning}");
        return Array.ConvertAll(values, value => value * (factorOnDispersion ?? 1));
    }

    /// <summary>Lattice codes write m and rad, so a column without a unit is in those.</summary>
    private static FileUnit UnitOf(DataFile file, int column, TwissColumn wanted)
    {
        var text = file.Headings[column].Unit;
        var unit = text is "" or "m/rad" ? new FileUnit(wanted.Unit) : FileUnit.Parse(text);
        if (unit is null || (unit.Base != wanted.Unit && (unit.Base, wanted.Unit) != ("rad", "")))
        {
            var remedy = wanted.Unit.Length > 0 ? "Give it in m." : "Give it as a pure number.";
            throw file.Source.Refuse($"gives the unit \"{Source.Printable(text)}\" for {file.Describe(column)}, which is {wanted.Name}. {remedy}");
        }

        return unit;
    }

    private static double SpanOf(Twiss? twiss, DataFile file)
    {
        if (twiss?.Positions is not [var first, .., var last] || last == first)
        {
            throw file.Source.Refuse("gives no circumference. It needs a column named s that runs from the start of the ring to its end.");
        }

        return last - first;
    }

    private static void WarnIfElectronsDoNotRadiate(Ring ring, Source source)
    {
        if (ring.Radiation is null && ring.Species.Mass < 2 * Species.Electron.Mass)
        {
            source.Warn(WarningCode.NoRadiation, "has no radiation integrals, so the ring's electrons do not radiate. " +
                "Write it with chrom in MAD-X or radiation_integrals = 1 in elegant, or set the ring's Radiation.");
        }
    }

    private Radiation? RadiationOf(LatticeHeader header)
    {
        var (i2, i3, i4, i5) = (header.Integrals[0], header.Integrals[1], header.Integrals[2], header.Integrals[3]);
        if (i2 == 0 || i3 == 0)
        {
            return null;
        }

        return Radiation.FromIntegrals(periods * i2, periods * i3, periods * i4) with { I5 = i5 == 0 ? null : periods * i5 };
    }
}
