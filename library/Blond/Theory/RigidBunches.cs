using MathNet.Numerics;

namespace Blond;

/// <summary>Equal Gaussian bunches, evenly spaced, that move without changing shape. Frequencies are angular, and motion goes as exp(jΩt).</summary>
internal sealed class RigidBunches
{
    private const double MostLines = 2e9;

    private readonly FrozenTurn turn;
    private readonly IImpedance[] sources;
    private readonly Damper[] dampers;
    private readonly int count;
    private readonly double sigma, period, synchrotron;

    /// <summary>K = ηq²eN/(β²ET).</summary>
    private readonly double coupling;

    /// <summary>The loss per turn to the impedance, in eV.</summary>
    private readonly double loss;

    /// <summary>K S(0): what the bunches' steady voltage adds to the square of the frequency.</summary>
    private readonly double steadyFocusing;

    /// <summary>The square of the frequency with which the RF alone swings a whole bunch.</summary>
    private readonly double rfFocusing;

    /// <summary>The rate in 1/s at which radiation, beamstrahlung and diffusion damp an amplitude.</summary>
    private readonly double radiationRate;

    public RigidBunches(Well well, double intensity, double sigma, int count)
    {
        (turn, this.sigma, this.count) = (well.Turn, sigma, count);
        (sources, period, synchrotron) = ([.. turn.Sources], turn.State.RevolutionPeriod, Math.Tau * well.SynchrotronFrequency);
        radiationRate = 1 / (turn.RelaxationOf(intensity, sigma).DampingTurns * period);
        dampers = [.. turn.Ring.Stations.SelectMany(station => station.Feedbacks).OfType<Damper>()];
        var strength = Math.Pow(turn.Ring.Species.Charge, 2) * Constants.ElementaryCharge * intensity;
        var slip = turn.State.SlipFactor / (turn.State.Beta * turn.State.Momentum * period);
        coupling = slip * strength;
        loss = strength * Sum(0, 7, omega => Impedance(omega).Real * Math.Exp(-Math.Pow(omega * sigma, 2))).Real;
        steadyFocusing = Drive(0, 0).Real;
        rfFocusing = -slip * MeanSlope(well.Center);
    }

    /// <summary>jα, which radiation adds to every frequency.</summary>
    private Complex Radiated => new(0, radiationRate);

    /// <summary>Sacherer's rate in 1/s, with the impedance read at the unperturbed sidebands.</summary>
    public double FirstOrderRate(int mode)
    {
        // 2 e^{−y} I_1(y)/y, by its asymptotic series where most lines are and I_1 would overflow.
        static double FormFactor(double y) => y < 1e-12 ? 1 : 2 / y * (y < 50
            ? Math.Exp(-y) * SpecialFunctions.BesselI1(y)
            : (1 - (3.0 / 8 + 15.0 / 128 / y) / y) / Math.Sqrt(Math.Tau * y));
        return coupling / (2 * synchrotron) * Sum(mode * Math.Tau / period + synchrotron, 60, omega => omega * Impedance(omega).Real * FormFactor(omega * sigma * omega * sigma)).Real
            - dampers.Sum(damper => damper.DampingRate(turn, synchrotron / Math.Tau, damper.Gain.At(turn.State.Instant)));
    }

    /// <summary>The root Ω of (2/T)² sin²(ΩT/2) = ω_b² + K[S(0) − S(μω_0 + Ω)] that continues the synchrotron frequency.</summary>
    /// <remarks>Radiation damps every particle at the rate α, so Ω − jα stands on the left. The impedance is still read at Ω.</remarks>
    /// <returns>Null if the iteration does not settle.</returns>
    public Complex? SelfConsistent(int mode) =>
        FixedPoint(omega => Radiated + 2 / period * Complex.Asin(period / 2 * Complex.Sqrt(rfFocusing + steadyFocusing - Drive(mode, omega))));

    /// <summary>Half steps keep to the root that the start belongs to; close to it, the secant rule saves most of the sums.</summary>
    private Complex? FixedPoint(Func<Complex, Complex> next)
    {
        const int mostSteps = 500;
        var (omega, before, missBefore) = (Radiated + synchrotron, Complex.Zero, Complex.Zero);
        for (var step = 0; step < mostSteps && Complex.IsFinite(omega); step++)
        {
            var miss = next(omega) - omega;
            if (miss.Magnitude < 1e-10 * synchrotron)
            {
                return omega + miss;
            }

            var isClose = step > 0 && miss.Magnitude < 1e-3 * synchrotron && miss != missBefore;
            (omega, before, missBefore) = (omega + (isClose ? miss * (omega - before) / (missBefore - miss) : miss / 2), omega, miss);
        }

        return null;
    }

    /// <summary>K S(μω_0 + Ω), with S(ν) = (M/T) Σ jω Z(ω) e^{−ω²σ²} over ω = pMω_0 + ν; and the dampers' qηH(e^{jΩT})/(β²ET).</summary>
    private Complex Drive(int mode, Complex frequency) => Damping(frequency) + coupling * Sum(mode * Math.Tau / period + frequency.Real, 7, real =>
    {
        var omega = new Complex(real, frequency.Imaginary);
        return Complex.ImaginaryOne * omega * Impedance(omega) * Complex.Exp(-omega * omega * sigma * sigma);
    });

    private Complex Damping(Complex frequency) => dampers.Aggregate(
        Complex.Zero, (sum, damper) => sum + damper.Gain.At(turn.State.Instant) * Damper.Coupling(turn) / (period * period) * damper.Filter(Complex.ImaginaryOne * frequency * period));

    /// <summary>(M/T) times the sum over the lines ω = pMω_0 + offset, out to |ω|σ = reach.</summary>
    private Complex Sum(double offset, double reach, Func<double, Complex> term)
    {
        var (spacing, sum) = (count * Math.Tau / period, Complex.Zero);
        if (sources.Length > 0 && !(reach / sigma < MostLines * spacing))
        {
            throw new InputException($"The bunch has an rms length of {Format.Quantity(sigma, "s")}, so its spectrum has too many lines to sum. Give it its real length, in s, as in 0.3.ns.");
        }

        for (var p = (long)Math.Ceiling((-reach / sigma - offset) / spacing); p * spacing + offset <= reach / sigma && sources.Length > 0; p++)
        {
            sum += term(p * spacing + offset);
        }

        return count / period * sum;
    }

    private Complex Impedance(Complex omega)
    {
        var (frequency, sum) = (omega / Math.Tau, Complex.Zero);
        foreach (var source in sources)
        {
            if (source is Resonator { ShuntImpedance: var R, Frequency: var resonance, Quality: var Q })
            {
                sum += R * frequency * resonance / (frequency * resonance + new Complex(0, Q) * (frequency - resonance) * (frequency + resonance));
            }
            else
            {
                // Known on the real axis only, it is continued to first order.
                var (real, off) = (frequency.Real, frequency.Imaginary);
                sum += OnAxis(source, real) + (off == 0 ? 0 : Complex.ImaginaryOne / 2 * (OnAxis(source, real + off) - OnAxis(source, real - off)));
            }
        }

        return sum;
    }

    private Complex OnAxis(IImpedance source, double frequency)
    {
        var value = source.Impedance(Math.Abs(frequency), turn.State);
        return !Complex.IsFinite(value)
            ? throw new InputException($"The impedance of {source} at {Format.Quantity(Math.Abs(frequency), "Hz")} is not a finite number. Mend the source at that frequency.")
            : frequency < 0 ? Complex.Conjugate(value) : value;
    }

    /// <summary>q⟨dV/dΔt⟩ in eV/s over the bunch, at the place where q⟨V⟩ pays for the ramp and for the loss.</summary>
    private double MeanSlope(double position)
    {
        for (var step = 0; step < 100; step++)
        {
            var (kick, slope) = (0.0, 0.0);
            foreach (var term in turn.Rf)
            {
                var amplitude = term.Amplitude * Math.Exp(-Math.Pow(term.AngularFrequency * sigma, 2) / 2);
                var (sin, cos) = Math.SinCos(term.AngularFrequency * position + term.Phase);
                (kick, slope) = (kick + amplitude * sin, slope + amplitude * term.AngularFrequency * cos);
            }

            if (slope * turn.State.SlipFactor >= 0)
            {
                break;
            }

            var shift = (turn.EnergyNeeded + loss - kick) / slope;
            if (Math.Abs(shift) < 1e-12 * turn.RfPeriod)
            {
                return slope;
            }

            position += Math.Clamp(shift, -turn.RfPeriod / 32, turn.RfPeriod / 32);
        }

        throw new InputException($"Each particle loses {Format.Quantity(loss, "eV", 4)} a turn to the impedance, and the RF cannot give that back on a stable slope. Lower the intensity, or raise the voltage.");
    }
}
