namespace Blond;

/// <summary>Bracketed root finding, by Chandrupatla's method.</summary>
/// <remarks>
/// MathNet's finders use one absolute tolerance for the argument and the value, which cannot serve picoseconds against volts.
/// </remarks>
internal static class Roots
{
    /// <summary>A root between <paramref name="a"/> and <paramref name="b"/>.</summary>
    /// <param name="function">Continuous between the ends; at a jump the result is the place of the jump.</param>
    /// <param name="a">One end.</param>
    /// <param name="b">The other end.</param>
    /// <param name="tolerance">The error allowed, as a share of the distance between the ends.</param>
    /// <exception cref="InvalidOperationException">The function has one sign at both ends, or is NaN at an end.</exception>
    public static double Between(Func<double, double> function, double a, double b, double tolerance = 1e-16)
    {
        var fa = function(a);
        var fb = function(b);
        var isBracketed = (fa <= 0 && fb >= 0) || (fa >= 0 && fb <= 0);
        if (!isBracketed)
        {
            throw new InvalidOperationException(Invariant($"No root is bracketed: the function is {fa} at {a}, and {fb} at {b}."));
        }

        return Narrow(function, a, fa, b, fb, tolerance);
    }

    /// <summary>As <see cref="Between"/>, but if the function has one sign at both ends, the end where it is nearer to zero.</summary>
    /// <remarks>For callers to which an end is an answer: a target that may be out of reach, or a root within rounding of an end.</remarks>
    public static double Nearest(Func<double, double> function, double a, double b, double tolerance = 1e-16) =>
        Narrow(function, a, function(a), b, function(b), tolerance);

    /// <summary>The root of a function that is positive before it and negative after it, searched for in steps from a start.</summary>
    /// <remarks>If a hundred steps find none, the result is where they end.</remarks>
    public static double OfFalling(Func<double, double> function, double start, double step)
    {
        var (near, atNear) = (start, function(start));
        var stride = atNear > 0 ? step : -step;
        for (var steps = 0; steps < 100; steps++)
        {
            var far = near + stride;
            var atFar = function(far);
            if ((atFar > 0) != (atNear > 0))
            {
                return Narrow(function, near, atNear, far, atFar, tolerance: 1e-13);
            }

            (near, atNear) = (far, atFar);
        }

        return near;
    }

    /// <summary>Narrows the interval for as long as it brackets a root, and returns the better of its ends.</summary>
    private static double Narrow(Func<double, double> function, double a, double fa, double b, double fb, double tolerance)
    {
        var allowed = tolerance * Math.Abs(b - a);
        var step = 0.5;
        while (fa != 0 && fb != 0 && (fa < 0) != (fb < 0))
        {
            var x = a + step * (b - a);
            var fx = function(x);

            // The new point becomes a, b stays on the other side of the root, and c is the end that is dropped.
            var (c, fc) = (a, fa);
            if ((fx < 0) != (fa < 0))
            {
                (c, fc) = (b, fb);
                (b, fb) = (a, fa);
            }

            (a, fa) = (x, fx);

            var leastStep = (4e-16 * Math.Abs(a) + allowed) / Math.Abs(b - a);
            if (!(leastStep <= 0.5))
            {
                break;
            }

            // Inverse quadratic interpolation where the three points show that it is safe, and bisection elsewhere.
            var xi = (a - b) / (c - b);
            var phi = (fa - fb) / (fc - fb);
            step = phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi
                ? fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
                : 0.5;
            step = Math.Clamp(step, leastStep, 1 - leastStep);
        }

        return Math.Abs(fa) < Math.Abs(fb) ? a : b;
    }
}
