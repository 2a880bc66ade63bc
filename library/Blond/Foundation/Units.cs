using System.Diagnostics.CodeAnalysis;

namespace Blond;

/// <summary>Unit suffixes for any number: <c>450.GeV</c>, <c>1.2.ns</c>. Each gives a <c>double</c> in the library's units.</summary>
/// <remarks>
/// Those are SI, but energy is in eV and charge in e: multiply a charge by <see cref="Constants.ElementaryCharge"/> for coulombs.
/// Small units divide by an exact power of ten, so that <c>3.ns == 3e-9</c>.
/// </remarks>
[SuppressMessage("Naming", "CA1708", Justification = "mOhm and MOhm differ by case in SI too.")]
public static class Units
{
    extension<T>(T value) where T : INumberBase<T>
    {
        /// <summary>Energy in eV, momentum in eV/c or mass in eV/c².</summary>
        public double eV => double.CreateChecked(value);

        /// <summary>Energy in eV, momentum in eV/c or mass in eV/c², from a number of keV.</summary>
        public double keV => double.CreateChecked(value) * 1e3;

        /// <summary>Energy in eV, momentum in eV/c or mass in eV/c², from a number of MeV.</summary>
        public double MeV => double.CreateChecked(value) * 1e6;

        /// <summary>Energy in eV, momentum in eV/c or mass in eV/c², from a number of GeV.</summary>
        public double GeV => double.CreateChecked(value) * 1e9;

        /// <summary>Energy in eV, momentum in eV/c or mass in eV/c², from a number of TeV.</summary>
        public double TeV => double.CreateChecked(value) * 1e12;

        /// <summary>Voltage in V, from a number of mV.</summary>
        public double mV => double.CreateChecked(value) / 1e3;

        /// <summary>Voltage in V.</summary>
        public double V => double.CreateChecked(value);

        /// <summary>Voltage in V, from a number of kV.</summary>
        public double kV => double.CreateChecked(value) * 1e3;

        /// <summary>Voltage in V, from a number of MV.</summary>
        public double MV => double.CreateChecked(value) * 1e6;

        /// <summary>Voltage in V, from a number of GV.</summary>
        public double GV => double.CreateChecked(value) * 1e9;

        /// <summary>Time in s.</summary>
        public double s => double.CreateChecked(value);

        /// <summary>Time in s, from a number of ms.</summary>
        public double ms => double.CreateChecked(value) / 1e3;

        /// <summary>Time in s, from a number of µs.</summary>
        public double us => double.CreateChecked(value) / 1e6;

        /// <summary>Time in s, from a number of ns.</summary>
        public double ns => double.CreateChecked(value) / 1e9;

        /// <summary>Time in s, from a number of ps.</summary>
        public double ps => double.CreateChecked(value) / 1e12;

        /// <summary>Time in s, from a number of fs.</summary>
        public double fs => double.CreateChecked(value) / 1e15;

        /// <summary>Frequency in Hz.</summary>
        public double Hz => double.CreateChecked(value);

        /// <summary>Frequency in Hz, from a number of kHz.</summary>
        public double kHz => double.CreateChecked(value) * 1e3;

        /// <summary>Frequency in Hz, from a number of MHz.</summary>
        public double MHz => double.CreateChecked(value) * 1e6;

        /// <summary>Frequency in Hz, from a number of GHz.</summary>
        public double GHz => double.CreateChecked(value) * 1e9;

        /// <summary>Frequency in Hz, from a number of THz.</summary>
        public double THz => double.CreateChecked(value) * 1e12;

        /// <summary>Impedance in Ω, from a number of mΩ.</summary>
        public double mOhm => double.CreateChecked(value) / 1e3;

        /// <summary>Impedance in Ω.</summary>
        public double Ohm => double.CreateChecked(value);

        /// <summary>Impedance in Ω, from a number of kΩ.</summary>
        public double kOhm => double.CreateChecked(value) * 1e3;

        /// <summary>Impedance in Ω, from a number of MΩ.</summary>
        public double MOhm => double.CreateChecked(value) * 1e6;

        /// <summary>Impedance in Ω, from a number of GΩ.</summary>
        public double GOhm => double.CreateChecked(value) * 1e9;

        /// <summary>Length in m, from a number of km.</summary>
        public double km => double.CreateChecked(value) * 1e3;

        /// <summary>Length in m.</summary>
        public double m => double.CreateChecked(value);

        /// <summary>Length in m, from a number of cm.</summary>
        public double cm => double.CreateChecked(value) / 1e2;

        /// <summary>Length in m, from a number of mm.</summary>
        public double mm => double.CreateChecked(value) / 1e3;

        /// <summary>Length in m, from a number of µm.</summary>
        public double um => double.CreateChecked(value) / 1e6;

        /// <summary>Length in m, from a number of nm.</summary>
        public double nm => double.CreateChecked(value) / 1e9;

        /// <summary>Current in A, from a number of kA.</summary>
        public double kA => double.CreateChecked(value) * 1e3;

        /// <summary>Current in A.</summary>
        public double A => double.CreateChecked(value);

        /// <summary>Current in A, from a number of mA.</summary>
        public double mA => double.CreateChecked(value) / 1e3;

        /// <summary>Current in A, from a number of µA.</summary>
        public double uA => double.CreateChecked(value) / 1e6;

        /// <summary>Charge in e, from a number of µC.</summary>
        public double uC => double.CreateChecked(value) / 1e6 / Constants.ElementaryCharge;

        /// <summary>Charge in e, from a number of nC. As a bunch charge, <c>Intensity = 1.nC</c> is 6.24e9 electrons or protons.</summary>
        public double nC => double.CreateChecked(value) / 1e9 / Constants.ElementaryCharge;

        /// <summary>Charge in e, from a number of pC.</summary>
        public double pC => double.CreateChecked(value) / 1e12 / Constants.ElementaryCharge;

        /// <summary>Inductance in H.</summary>
        public double H => double.CreateChecked(value);

        /// <summary>Inductance in H, from a number of mH.</summary>
        public double mH => double.CreateChecked(value) / 1e3;

        /// <summary>Inductance in H, from a number of µH.</summary>
        public double uH => double.CreateChecked(value) / 1e6;

        /// <summary>Inductance in H, from a number of nH.</summary>
        public double nH => double.CreateChecked(value) / 1e9;

        /// <summary>Inductance in H, from a number of pH.</summary>
        public double pH => double.CreateChecked(value) / 1e12;

        /// <summary>Capacitance in F, from a number of µF.</summary>
        public double uF => double.CreateChecked(value) / 1e6;

        /// <summary>Capacitance in F, from a number of nF.</summary>
        public double nF => double.CreateChecked(value) / 1e9;

        /// <summary>Capacitance in F, from a number of pF.</summary>
        public double pF => double.CreateChecked(value) / 1e12;

        /// <summary>Power in W, from a number of mW.</summary>
        public double mW => double.CreateChecked(value) / 1e3;

        /// <summary>Power in W.</summary>
        public double W => double.CreateChecked(value);

        /// <summary>Power in W, from a number of kW.</summary>
        public double kW => double.CreateChecked(value) * 1e3;

        /// <summary>Power in W, from a number of MW.</summary>
        public double MW => double.CreateChecked(value) * 1e6;

        /// <summary>Emittance in eV s.</summary>
        public double eVs => double.CreateChecked(value);

        /// <summary>Emittance in eV s, from a number of meV s.</summary>
        public double meVs => double.CreateChecked(value) / 1e3;

        /// <summary>Emittance in eV s, from a number of µeV s.</summary>
        public double ueVs => double.CreateChecked(value) / 1e6;

        /// <summary>Angle in rad.</summary>
        public double rad => double.CreateChecked(value);

        /// <summary>Angle in rad, from a number of mrad.</summary>
        public double mrad => double.CreateChecked(value) / 1e3;

        /// <summary>Angle in rad, from a number of µrad.</summary>
        public double urad => double.CreateChecked(value) / 1e6;

        /// <summary>Angle in rad, from a number of degrees.</summary>
        public double deg => double.DegreesToRadians(double.CreateChecked(value));
    }

    // A block of their own, since no member may have the name of its block's type parameter, as the tesla would.
    extension<TNumber>(TNumber value) where TNumber : INumberBase<TNumber>
    {
        /// <summary>Magnetic field in T (tesla).</summary>
        public double T => double.CreateChecked(value);

        /// <summary>Magnetic field in T, from a number of mT.</summary>
        public double mT => double.CreateChecked(value) / 1e3;

        /// <summary>Magnetic field in T, from a number of gauss.</summary>
        public double Gauss => double.CreateChecked(value) / 1e4;
    }
}
