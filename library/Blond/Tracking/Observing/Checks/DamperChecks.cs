namespace Blond;

/// <summary>Whether a damper drives the bunches instead of damping them.</summary>
internal sealed class DamperChecks(Ring ring, WarningLog warnings)
{
    private readonly (Damper Damper, string Name)[] dampers =
    [
        .. from station in ring.Stations.Index()
           from feedback in station.Item.Feedbacks.Index()
           where feedback.Item is Damper
           select ((Damper)feedback.Item, Invariant($"Feedbacks[{feedback.Index}] of station {station.Index}")),
    ];

    /// <summary>The names of the dampers whose gain has been seen negative.</summary>
    private readonly HashSet<string> reversed = [];

    /// <summary>Whether a damper's gain is negative for the first time, as after a knob was turned.</summary>
    public bool IsNewlyReversed(in Instant instant)
    {
        var isNew = false;
        foreach (var (damper, name) in dampers)
        {
            if (damper.Gain.At(instant) < 0 && reversed.Add(name))
            {
                isNew = true;
            }
        }

        return isNew;
    }

    /// <summary>Warns of each damper that drives the bunches. One that is switched off is judged as if it were on.</summary>
    public void Judge(FrozenTurn turn)
    {
        if (dampers.Length == 0 || Well.TryBare(turn, 0) is not { IsFlat: false } well)
        {
            return;
        }

        foreach (var (damper, name) in dampers)
        {
            var gain = damper.Gain.At(turn.State.Instant);
            var rate = damper.DampingRate(turn, well.SynchrotronFrequency, gain == 0 ? 1 : gain);
            if (rate < 0)
            {
                var condition = gain == 0 ? " once its gain is 1" : "";
                var message = $"The damper in {name} drives the bunches, at {Format.Plain(-rate, "/s", 3)}{condition}, " +
                    $"for their frequency of {Format.Quantity(well.SynchrotronFrequency, "Hz", 4)}. " +
                    "If that is not meant, reverse its taps or its gain, or take them from Damper.Design.";
                warnings.Add(new Warning(WarningCode.DamperDrives, message, turn.State.Turn), name);
            }
        }
    }
}
