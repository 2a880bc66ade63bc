namespace Blond;

/// <summary>The header of the tomoscope's input file, version 2: each value on a line, below a comment that names it.</summary>
/// <remarks>The tomography programs find the values by the numbers of their lines, so the order and the line breaks are fixed.</remarks>
internal static class TomoscopeHeader
{
    public const string DataFileLabel = "Input data file =";

    /// <summary>Stands for the name of the data file if the samples follow the header.</summary>
    public const string DataFollows = "pipe";

    /// <summary>The numbers in their order, each with its name in <see cref="Read.Header"/>, its unit and its comment.</summary>
    public static (string Name, string Unit, string Label)[] Entries { get; } =
    [
        ("frames", "", "Number of frames in input data ="),
        ("frames_ignored", "", "Number of frames to ignore ="),
        ("samples", "", "Number of bins in each frame ="),
        ("step", "s", "Width (in s) of each frame bin ="),
        ("turns_between_frames", "", "Number of machine turns between frames ="),
        ("samples_ignored_before", "", "Number of frame bins before the lower profile bound to ignore ="),
        ("samples_ignored_after", "", "Number of frame bins after the upper profile bound to ignore ="),
        ("samples_empty_before", "", "Number of frame bins after the lower profile bound to treat as empty\n! at the reconstructed time ="),
        ("samples_empty_after", "", "Number of frame bins before the upper profile bound to treat as empty\n! at the reconstructed time ="),
        ("rebin", "", "Number of frame bins to rebin into one profile bin ="),
        ("synchronous_sample", "",
            "Time (in frame bins) from the lower profile bound to the synchronous phase\n" +
            "! (if <0, a fit is performed) in the \"bunch reference\" frame ="),
        ("max_energy", "eV", "Max energy (in eV) of reconstructed phase space (if >0) ="),
        ("first_reconstruction", "", "Number of the first profile at which to reconstruct ="),
        ("last_reconstruction", "", "Number of the last profile at which to reconstruct ="),
        ("reconstruction_step", "", "Step between reconstructions ="),
        ("iterations", "", "Number of iterations for each reconstruction ="),
        ("root_of_test_particles", "", "Square root of the number of test particles to track per cell ="),
        ("extends_region", "", "Flag to extend the region in phase space of map elements (if =1) ="),
        ("bunch_reference_frame", "", "Reference frame for bunch parameters (synchronous phase, baseline, integral) ="),
        ("machine_reference_frame", "", "Reference frame for machine parameters (RF voltages, B-field) ="),
        ("voltage", "V", "\n! Machine and Particle Parameters:\n! Peak RF voltage (in V) of principal RF system ="),
        ("voltage_rate", "V/s", "and its time derivative (in V/s) ="),
        ("second_voltage", "V", "Peak RF voltage (in V) of higher-harmonic RF system ="),
        ("second_voltage_rate", "V/s", "and its time derivative (in V/s) ="),
        ("harmonic", "", "Harmonic number of principal RF system ="),
        ("harmonic_ratio", "", "Ratio of harmonics between RF systems ="),
        ("phase_difference", "rad", "Phase difference (in radians of the principal harmonic) between RF systems ="),
        ("field", "T", "Dipole magnetic field (in T) ="),
        ("field_rate", "T/s", "and its time derivative (in T/s) ="),
        ("radius", "m", "Machine radius (in m) ="),
        ("bending_radius", "m", "Bending radius (in m) ="),
        ("gamma_transition", "", "Gamma transition ="),
        ("mass", "eV", "Rest mass (in eV/c**2) of accelerated particle ="),
        ("charge", "", "Charge state of accelerated particle ="),
        ("self_fields", "", "\n! Space Charge Parameters:\n! Flag to include self-fields in the tracking (if =1) ="),
        ("coupling", "", "Geometrical coupling coefficient ="),
        ("z_over_n", "Ω", "Reactive impedance (in Ohms per mode number) over a machine turn ="),
        ("sensitivity", "", "Effective pick-up sensitivity (in digitizer units per instantaneous Amp) ="),
    ];
}
