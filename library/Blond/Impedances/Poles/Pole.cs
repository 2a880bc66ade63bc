namespace Blond;

/// <summary>One resonance of a fit: Z(f) = Residue/(f − Place), and its mirror image at negative frequencies.</summary>
/// <param name="Place">The centre, plus j times the half-width, in Hz.</param>
/// <param name="Residue">In Ω·Hz.</param>
internal readonly record struct Pole(Complex Place, Complex Residue)
{
    /// <summary>In Hz.</summary>
    public double Centre => Place.Real;

    /// <summary>In Hz.</summary>
    public double HalfWidth => Place.Imaginary;

    /// <summary>|Z| in Ω at the centre.</summary>
    public double Height => Complex.Abs(Residue) / HalfWidth;

    /// <summary>The same resonance as a term of a wake.</summary>
    public ResonantMode Mode => new(new Complex(0, 2 * Math.Tau) * Residue, new Complex(0, Math.Tau) * Place);

    /// <summary>This pole, with its centre higher by a frequency in Hz.</summary>
    public Pole Moved(double shift) => this with { Place = Place + shift };

    /// <summary>Z in Ω of the mirror image alone, at a frequency in Hz.</summary>
    public Complex Mirror(double frequency) => Complex.Conjugate(Residue / (-frequency - Place));
}
