namespace Blond;

public sealed partial record Scattering
{
    /// <summary>Below so many σ_δ, the acceptance also loses particles in other ways than by single scatterings.</summary>
    private const double FewestSpreads = 5;

#pragma warning disable RS0026 // A bunch is never a list of bunches, so no call can fit both overloads.
    /// <inheritdoc cref="Of(Ring, IEnumerable{Bunch}, Curve?, Grid?)"/>
    public static Table Of(Ring ring, Bunch bunch, Curve? acceptance = null, Grid? grid = null) => Of(ring, [bunch], acceptance, grid);

    /// <summary>The growth rates and the Touschek lifetime of bunches at turn 0, without tracking.</summary>
    /// <param name="ring">It needs a <see cref="Ring.Twiss"/>. Its <see cref="Ring.Scattering"/> decides whether equilibria include scattering.</param>
    /// <param name="bunches">Matched bunches get their induced voltage. A bi-Gaussian or a coasting beam is taken as given.</param>
    /// <param name="acceptance">The largest |δ| that the lattice holds, as a number or a curve of s in m. The bucket may allow less.</param>
    /// <param name="grid">The bins for matching.</param>
    /// <returns>
    /// A row per <c>bunch</c>: <c>emittance_x</c> and <c>emittance_y</c> in m, <c>sigma_dE</c> in eV, <c>effective_length</c> in s,
    /// <c>coulomb_log</c>, the amplitudes' <c>rate_x</c>, <c>rate_y</c> and <c>rate_z</c> in 1/s, the smallest <c>acceptance</c>,
    /// and <c>touschek_lifetime</c> in s, which is NaN without RF or an acceptance.
    /// </returns>
    public static Table Of(Ring ring, IEnumerable<Bunch> bunches, Curve? acceptance = null, Grid? grid = null)
    {
        var turn = new FrozenTurn(new Cycle(Require.Given(ring, "The ring")));
        var rates = new ScatteringRates(ring);
        var ofLattice = Array.ConvertAll(rates.Nodes.All, node => AcceptanceAt(acceptance, node.Position));
        var placed = PlacedBunch.AllOf(turn, [.. Require.Given(bunches, "The list of bunches")], grid);

        // The bunches of an even fill differ by rounding alone, and share one row.
        var kinds = placed.GroupBy(bunch => bunch.Likeness).ToArray();
        var rowsOfKinds = new Row[kinds.Length];
        Team.For(kinds.Length, Host.Threads, kind => rowsOfKinds[kind] = RowOf(kinds[kind].First(), rates, turn.State, ofLattice));
        var byLikeness = kinds.Zip(rowsOfKinds).ToDictionary(kind => kind.First.Key, kind => kind.Second);
        var rows = Array.ConvertAll(placed, bunch => byLikeness[bunch.Likeness]);
        WarnOfSmallAcceptance(rows, turn.State);

        Column Of(string name, string unit, Func<Row, double> value) => Column.Numbers(name, unit, rows.Select(value));
        return new Table(
            Column.WholeNumbers("bunch", "", rows.Select((_, index) => (long)index)),
            Of("emittance_x", "m", row => row.Bunch.Emittances.X),
            Of("emittance_y", "m", row => row.Bunch.Emittances.Y),
            Of("sigma_dE", "eV", row => row.Bunch.SigmaE),
            Of("effective_length", "s", row => row.Bunch.Length),
            Of("coulomb_log", "", row => row.CoulombLog),
            Of("rate_x", "1/s", row => row.Rates.X),
            Of("rate_y", "1/s", row => row.Rates.Y),
            Of("rate_z", "1/s", row => row.Rates.Z),
            Of("acceptance", "", row => row.Acceptance),
            Of("touschek_lifetime", "s", row => row.Lifetime))
        {
            Description = "Intra-beam scattering and the Touschek lifetime. Rates are those of the amplitudes.",
        };
    }
#pragma warning restore RS0026

    private static double AcceptanceAt(Curve? acceptance, double position)
    {
        if (acceptance?.At(position) is not { } value)
        {
            return double.PositiveInfinity;
        }

        return value is > 0 and < 1 ? value : throw new InputException(
            $"The acceptance is {Format.Plain(value)} at s = {Format.Plain(position, "m")}, but it is the largest |Δp/p|. " +
            "Give a number between 0 and 1, as 0.02 for 2%.");
    }

    private static Row RowOf(PlacedBunch placed, ScatteringRates rates, in RingState state, double[] ofLattice)
    {
        Host.StopIfCancelled();
        var bunch = placed.Bunch;
        var acceptances = Array.ConvertAll(ofLattice, limit => (Above: Math.Min(limit, placed.Above), Below: Math.Min(limit, placed.Below)));
        var smallest = acceptances.Min(limits => Math.Min(limits.Above, limits.Below));
        var hasLimit = double.IsFinite(smallest);
        var lifetime = hasLimit ? Touschek.Lifetime(rates, state, bunch, acceptances) : double.NaN;
        return new Row(bunch, rates.CoulombLog(state, bunch), rates.Exact(state, bunch), hasLimit ? smallest : double.NaN, lifetime);
    }

    private static void WarnOfSmallAcceptance(Row[] rows, RingState state)
    {
        var spreads = Array.ConvertAll(rows, row => row.Acceptance / row.Bunch.SpreadIn(state));
        var bunch = Array.FindIndex(spreads, count => count < FewestSpreads);
        if (bunch >= 0)
        {
            var message = Invariant($"The acceptance of bunch {bunch} is {Format.Percent(rows[bunch].Acceptance)}, ") +
                $"only {Format.Plain(spreads[bunch], digits: 2)} times its spread. Its tails reach that limit, " +
                "so it lives less long than its Touschek lifetime. Raise the RF voltage, or track the losses.";
            Host.Warn(new Warning(WarningCode.AcceptanceSmall, message));
        }
    }

    private sealed record Row(ScatteredBunch Bunch, double CoulombLog, Planes Rates, double Acceptance, double Lifetime);
}
