namespace Blond;

internal sealed class LoopsProbe()
    : Probe("The beam against the main RF system, and what the loops have done to that; 0 where there is no beam to measure.")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        // A ring without RF is refused now, and not at the first row.
        _ = new MainRf(view.Cycle);

        var beamPhases = Column.Numbers("beam_phase", "rad");
        var frequencyOffsets = Column.Numbers("frequency_offset", "Hz");
        var phaseOffsets = Column.Numbers("phase_offset", "rad");
        var radialOffsets = Column.Numbers("radial_offset");
        var noiseFactors = Column.Numbers("noise_factor");
        void Append()
        {
            var loops = view.Loops;
            var state = view.Cycle.State;
            var centroid = view.Beam.Centroid(state.Turn);
            beamPhases.Add(view.BeamPhase(windowed: true).Phase);
            frequencyOffsets.Add(loops?.FrequencyOffset ?? 0);
            phaseOffsets.Add(loops?.PhaseOffset ?? 0);
            radialOffsets.Add(centroid.Count > 0 ? BeamSignals.RadialOffsetOf(state, centroid.MeanE) : 0);
            noiseFactors.Add(view.Cycle.NoiseFactor);
        }

        return ([beamPhases, frequencyOffsets, phaseOffsets, radialOffsets, noiseFactors], Append);
    }
}
