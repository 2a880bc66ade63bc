namespace Blond;

/// <summary>The signals of one cavity in each cell of a turn, when they are the same in every turn.</summary>
/// <param name="Errors">The set point minus the voltage, in V.</param>
/// <param name="Voltages">At the start of the cell, in V.</param>
/// <param name="Currents">Of the generator, in A.</param>
/// <param name="Beam">The RF beam current in A, as the cavity and its loops get it: shared among neighbours by its time of arrival.</param>
/// <param name="BeamInCells">The RF beam current in A of the charge within each cell.</param>
/// <param name="ErrorIntegral">
/// The mean in V s of the integral of the error since the distant past. It is what an integrator has gathered while it made
/// the mean error zero, and is 0 without one.
/// </param>
internal sealed record SteadySignals(
    Complex[] Errors, Complex[] Voltages, Complex[] Currents, Complex[] Beam, Complex[] BeamInCells, Complex ErrorIntegral);
