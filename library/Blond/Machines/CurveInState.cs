namespace Blond;

/// <summary>Gives <c>curve.At(state)</c>.</summary>
public static class CurveInState
{
    /// <summary>
    /// The value of a curve, in its unit, at the time and turn of a state such as <c>simulation.State</c>,
    /// with the present values of that simulation's knobs.
    /// </summary>
    public static double At(this Curve curve, RingState state) => curve.At(state.Instant);
}
