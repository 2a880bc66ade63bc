using System.Runtime.CompilerServices;

namespace Blond;

internal sealed class ShapeProbe() : Probe("Lengths and fits of the profile of each bunch; NaN where one is undefined.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var shapes = new BunchShapes(view);
        var numbers = Column.WholeNumbers("bunch");
        var position = Column.Numbers("position", "s");
        var fwhm = Column.Numbers("fwhm", "s");
        var rms = Column.Numbers("rms", "s");
        var gaussianPosition = Column.Numbers("gaussian_position", "s");
        var gaussianSigma = Column.Numbers("gaussian_sigma", "s");
        var binomialPosition = Column.Numbers("binomial_position", "s");
        var fullLength = Column.Numbers("full_length", "s");
        var exponent = Column.Numbers("exponent");
        var effectiveLength = Column.Numbers("effective_length", "s");

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Append()
        {
            shapes.Measure();
            for (var bunch = 0; bunch < view.Beam.Bunches.Count; bunch++)
            {
                ref readonly var shape = ref shapes[bunch];
                numbers.Add(bunch);
                position.Add(shape.Position);
                fwhm.Add(shape.Fwhm);
                rms.Add(shape.Rms);
                gaussianPosition.Add(shape.GaussianPosition);
                gaussianSigma.Add(shape.GaussianSigma);
                binomialPosition.Add(shape.BinomialPosition);
                fullLength.Add(shape.FullLength);
                exponent.Add(shape.Exponent);
                effectiveLength.Add(shapes.EffectiveLength(bunch));
            }
        }

        Column[] columns =
        [
            numbers, position, fwhm, rms, gaussianPosition, gaussianSigma, binomialPosition, fullLength, exponent,
            effectiveLength,
        ];
        return (columns, Append);
    }
}
