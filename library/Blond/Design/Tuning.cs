namespace Blond;

/// <summary>Tunes cavities for a ring that is evenly filled, at turn 0. The bunches are matched with all of the ring's impedance and cavity controllers.</summary>
public static class Tuning
{
    private const string Knob = "detuning of the passive cavity";

    /// <summary>
    /// The passive harmonic cavity (Landau cavity) with the detuning at which the beam builds up a voltage in it, on the
    /// side that lengthens the bunches.
    /// </summary>
    /// <param name="ring">The ring, without this cavity.</param>
    /// <param name="bunch">Each of the bunches.</param>
    /// <param name="count">How many; it must divide the harmonic number.</param>
    /// <param name="cavity">Its harmonic counts revolutions: 3h for a third-harmonic cavity.</param>
    /// <param name="voltage">In V; by default that of <see cref="RfProgram.FlatPotential"/>.</param>
    /// <exception cref="InputException">The beam cannot build up that voltage. The message names the current that would.</exception>
    public static TunedResonator PassiveCavity(Ring ring, Bunch bunch, int count, TunedResonator cavity, double? voltage = null)
    {
        Require.Given(ring, "The ring").Validate();
        Require.Positive(Require.Given(cavity, "The passive cavity").ShuntImpedance, "The shunt impedance of a passive cavity", "Ω");
        Require.Positive(voltage ?? 1, "The voltage of a passive cavity", "V");
        Dictionary<string, double> knobs = [];
        var first = ring.Stations[0] with { Impedances = [.. ring.Stations[0].Impedances, cavity with { Detuning = Curve.Knob(Knob, 0) }] };
        var fill = new EvenFill(ring with { Stations = [first, .. ring.Stations.Skip(1)] }, bunch, count, knobs);
        var (multiple, frequency) = (cavity.Harmonic / fill.Turn.Harmonic, cavity.Harmonic / fill.Turn.State.RevolutionPeriod);
        if (multiple < 2 || !double.IsInteger(multiple))
        {
            throw new InputException(Invariant($"The passive cavity has the harmonic {Format.Plain(cavity.Harmonic, digits: 9)}, which counts revolutions and must be a multiple of the RF's. ") +
                Invariant($"For a third harmonic, give {3 * fill.Turn.Harmonic}."));
        }

        var wanted = voltage ?? Math.Abs(RfProgram.FlatPotential(ring, (int)multiple).Voltage.At(ring.StartTime));
        double Cosine(double formFactor) => wanted / (2 * fill.Current * cavity.ShuntImpedance * formFactor);
        void RequireReach(SmoothLine line, string bound)
        {
            if (Cosine(EvenFill.FormFactor(line, Math.Tau * frequency).Magnitude) is var cosine && !(cosine <= 1))
            {
                throw new InputException($"A beam of {Format.Quantity(fill.Current, "A", 4)} builds up at most {Format.Quantity(wanted / cosine, "V", 4)} in the passive cavity, not {Format.Quantity(wanted, "V", 4)}. " +
                    $"That takes {bound} {Format.Quantity(wanted / (2 * cavity.ShuntImpedance * EvenFill.FormFactor(line, Math.Tau * frequency).Magnitude), "A", 4)}; or raise the shunt impedance, or ask for less.");
            }
        }

        RequireReach(fill.Undistorted, "at least");
        RequireReach(
            fill.Match(formFactor =>
            {
                // tan ψ = Q(f_r/f − f/f_r), solved for f_r.
                var half = Math.CopySign(Math.Tan(Math.Acos(Math.Min(1, Cosine(formFactor(Math.Tau * frequency))))), fill.Turn.State.SlipFactor) / (2 * cavity.Quality);
                knobs[Knob] = frequency * (half + half * half / (1 + Math.Sqrt(1 + half * half)));
            }),
            "about");
        Host.Warn(fill.CavityWarnings);
        return cavity with { Detuning = knobs[Knob] };
    }

    /// <summary>The detuning in Hz of the main cavities at which they need the least power: −sgn η · f_rf (R/Q) I |⟨cos(ωΔt + φ)⟩|/|V|.</summary>
    /// <param name="ring">The ring, with any passive cavity.</param>
    /// <param name="bunch">Each of the bunches.</param>
    /// <param name="count">How many; it must divide the harmonic number.</param>
    /// <param name="rOverQ">R/Q in Ω of all main cavities together, by the circuit definition.</param>
    public static double OptimumDetuning(Ring ring, Bunch bunch, int count, double rOverQ)
    {
        Require.Positive(rOverQ, "R/Q of the main cavities", "Ω");
        var fill = new EvenFill(ring, bunch, count);
        var omega = fill.Turn.Main.AngularFrequency;
        var main = fill.Turn.Rf.Where(term => term.AngularFrequency < 1.001 * omega).Select(term => Complex.FromPolarCoordinates(term.Amplitude / ring.Species.Charge, term.Phase)).Aggregate(Complex.Add);
        var reactive = Math.Abs((Complex.Conjugate(EvenFill.FormFactor(fill.Match(), omega)) * main).Real) / main.Magnitude;
        Host.Warn(fill.CavityWarnings);
        return -Math.Sign(fill.Turn.State.SlipFactor) * omega / Math.Tau * rOverQ * fill.Current * reactive / main.Magnitude;
    }
}
