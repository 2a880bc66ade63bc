namespace Blond.Workbench.Reference;

/// <summary>A page of the reference.</summary>
/// <param name="File">Its file's name, without the extension.</param>
/// <param name="Title">Its heading.</param>
/// <param name="TypeNames">Its types, in the order in which a reader needs them, with spaces between.</param>
internal sealed record Subject(string File, string Title, string TypeNames)
{
    public static IReadOnlyList<Subject> All { get; } =
    [
        new("studies", "Studies, tables and files", "Study Table Column ColumnKind Read FileColumn Warning InputException"),
        new("units", "Units and constants", "Units Constants"),
        new("machines", "Rings, ramps and radiation",
            "Ring Presets Species Ramp Optics Station RingState Curve CurveInState Aperture Radiation Equilibrium"),
        new("scattering", "Lattices, scattering and beamstrahlung", "Twiss Scattering Transverse Beamstrahlung"),
        new("rf", "RF systems and their design",
            "RfSystem Modulation Noise NoiseShape Bucket RfProgram Matching Tuning"),
        new("impedances", "Impedances and wakes",
            "Resonator TunedResonator TravellingWaveCavity ResistiveWall ConstantZOverN SpaceCharge CoherentRadiation " +
            "ImpedanceTable WakeTable Scaling Wakefield ResonatorFit Solver IImpedance IWake"),
        new("loops", "Beam loops and dampers",
            "PhaseLoop SynchroLoop RadialLoop FrequencyLoop BunchLengthLoop PhaseFilter SynchroFilter PhaseWindow LoopPoles " +
            "BeamLoop BeamSignals Damper BunchFeedback"),
        new("cavities", "Cavity controllers",
            "CavityController CavityGroup Cavity PiFeedback DirectFeedback OneTurnFeedback CombFeedback Feedforward Tuner " +
            "CavityResponse CavityLoop CavitySample CavityGrid"),
        new("beams", "Bunches and distributions", "Bunch Distribution BunchSize ProfileHalf"),
        new("tracking", "Tracking and probes",
            "Simulation TwoBeams SimulationOptions Grid Drift Engine ContinuumEngine GpuEngine Beam Probe StationProbe ProfileShape IProbe IElement " +
            "ParticleBlock IStateful TrackingException"),
        new("theory", "Theory and analysis", "Modes ModeOptions ModeSolution Mode Diffusion Analysis Estimate Instrument TransferFunction"),
        new("plots", "Plots", "Plot Figure Charts Markdown"),
    ];

    public IEnumerable<Entry> Types => TypeNames.Split(' ')
        .SelectMany(name => Catalogue.Entries.Where(entry => entry.Kind == EntryKind.Type && entry.Name == name));
}
