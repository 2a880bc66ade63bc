namespace Blond;

internal sealed class RingProbe() : Probe("The design particle, and bucket 0 of the RF alone (NaN where there is none).")
{
    internal override (Column[] Columns, Action Append) Open(IBeamView view)
    {
        var momentum = Column.Numbers("momentum", "eV/c");
        var energy = Column.Numbers("energy", "eV");
        var beta = Column.Numbers("beta");
        var gamma = Column.Numbers("gamma");
        var revolutionPeriod = Column.Numbers("revolution_period", "s");
        var slipFactor = Column.Numbers("slip_factor");
        var energyGain = Column.Numbers("energy_gain", "eV");
        var radiationLoss = Column.Numbers("radiation_loss", "eV");
        var synchrotronFrequency = Column.Numbers("synchrotron_frequency", "Hz");
        var synchronousPhase = Column.Numbers("synchronous_phase", "rad");
        var bucketArea = Column.Numbers("bucket_area", "eV s");
        var bucketHeight = Column.Numbers("bucket_height", "eV");
        void Append()
        {
            var turn = view.Freeze();
            var state = view.Cycle.State;
            var well = Well.TryBare(turn, 0);
            var bucket = well is null ? null : new Bucket(well);
            momentum.Add(state.Momentum);
            energy.Add(state.Energy);
            beta.Add(state.Beta);
            gamma.Add(state.Gamma);
            revolutionPeriod.Add(state.RevolutionPeriod);
            slipFactor.Add(state.SlipFactor);
            energyGain.Add(view.Cycle.EnergyGain);
            radiationLoss.Add(turn.RadiationLoss);
            synchrotronFrequency.Add(bucket?.SynchrotronFrequency ?? double.NaN);
            synchronousPhase.Add(bucket?.SynchronousPhase ?? double.NaN);
            bucketArea.Add(bucket?.Area ?? double.NaN);
            bucketHeight.Add(bucket?.Height ?? double.NaN);
        }

        Column[] columns =
        [
            momentum, energy, beta, gamma, revolutionPeriod, slipFactor, energyGain, radiationLoss,
            synchrotronFrequency, synchronousPhase, bucketArea, bucketHeight,
        ];
        return (columns, Append);
    }
}
