namespace Blond;

/// <summary>What radiation does to the transverse amplitudes.</summary>
/// <param name="RateX">α_x in 1/s.</param>
/// <param name="RateY">α_y in 1/s.</param>
/// <param name="NaturalEmittance">ε0 in m.</param>
internal readonly record struct TransverseDamping(double RateX, double RateY, double NaturalEmittance);
