namespace Blond.Plots.Tests;

/// <summary>The parts of a figure that has a single panel.</summary>
internal static class OnePanel
{
    extension(Figure figure)
    {
        public Axis X => Assert.Single(figure.Panels).X;

        public Axis Y => Assert.Single(figure.Panels).Y;

        public Axis? Right => Assert.Single(figure.Panels).Right;

        public Axis? Colour => Assert.Single(figure.Panels).Colour;

        public IReadOnlyList<Series> Series => Assert.Single(figure.Panels).Series;
    }
}
