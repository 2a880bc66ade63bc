namespace Blond;

/// <summary>Every warning that the product can give. The summary of each is its cause, and the remarks are its cure.</summary>
/// <remarks>
/// Help and docs/warnings.md are made from these comments. Users see <c>BeamOutsideGrid</c> as <c>beam-outside-grid</c> and
/// test for that text, so a member keeps its name.
/// </remarks>
internal enum WarningCode
{
    /// <summary>The momentum acceptance is below five times a bunch's spread, so the bunch lives less long than its Touschek lifetime.</summary>
    /// <remarks>Raise the RF voltage, or track the losses.</remarks>
    AcceptanceSmall,

    /// <summary>
    /// A source has Re Z below −1e-3 of its largest |Z|, or a negative loss factor. It can give the beam energy and drive a
    /// false instability.
    /// </summary>
    /// <remarks>Check the sign. For a wake table, give closer rows.</remarks>
    ActiveSource,

    /// <summary>
    /// Part of the beam lies outside the grid that you gave. Those particles neither make nor feel a wake, and the beam
    /// loops do not see them.
    /// </summary>
    /// <remarks>
    /// Leave the grid to the library, give a wider <see cref="Grid.Uniform"/>, or use <see cref="Grid.PerBucket"/>.
    /// </remarks>
    BeamOutsideGrid,

    /// <summary>Over 0.1% of a bunch has left its mesh, which has at most 1024 cells each way. That share counts as lost.</summary>
    /// <remarks>Use <see cref="Engine.Cpu"/> to follow particles that leave their bunch.</remarks>
    BeamOutsideMesh,

    /// <summary>
    /// The default grid would need over 4,194,304 bins, or over 262,144 in a period of the highest RF system. The induced
    /// voltage is not converged.
    /// </summary>
    /// <remarks>Track fewer bunches, or a beam with a real length and energy spread.</remarks>
    BinsAtLimit,

    /// <summary>
    /// RF systems are off their design frequencies by different amounts, as in slip stacking, so no bucket stands still.
    /// The message says which system's bucket is used.
    /// </summary>
    /// <remarks>To start in another bucket, set <see cref="Bunch.MatchedTo"/> and <see cref="Bunch.EnergyOffset"/>.</remarks>
    BucketsSlip,

    /// <summary>A bunch has lost every particle, so its statistics are NaN.</summary>
    /// <remarks>
    /// The message says what lost most of them. Check that aperture or element, and that the RF keeps up with the ramp and
    /// the radiation.
    /// </remarks>
    BunchLost,

    /// <summary>
    /// The bins of your grid are too wide for the bunch: the induced voltage has an estimated error of over 2% of its peak.
    /// </summary>
    /// <remarks>Leave the grid to the library, or use the grid that the message names.</remarks>
    BunchNotResolved,

    /// <summary>Over 5% of a bi-Gaussian bunch, or of a bunch from another ring, starts outside the bucket.</summary>
    /// <remarks>Centre the bunch with the offset that the message names, make it smaller, or raise the voltage.</remarks>
    BunchOutsideBucket,

    /// <summary>A matched bunch fills several separate minima of its bucket, so it comes in several parts.</summary>
    /// <remarks>
    /// To fill one minimum alone, set <see cref="Bunch.MatchedTo"/> to the ring without the harmonic that joins them.
    /// </remarks>
    BunchSplit,

    /// <summary>The grid has so few bins in an RF period that the beam loading comes out low.</summary>
    /// <remarks>Leave the grid to the library, or give as many bins as the message names.</remarks>
    CavityBinsCoarse,

    /// <summary>
    /// An impedance of the ring has a peak where a cavity controller already holds the impedance of its cavities. The same
    /// mode would act twice, and once without feedback.
    /// </summary>
    /// <remarks>If it is the same mode, take it out of the impedances.</remarks>
    CavityCountedTwice,

    /// <summary>The feedback of a cavity fails Nyquist's criterion, or a tuner is faster than half a turn.</summary>
    /// <remarks>Change the gains or delays as the message advises. Give a tuner a time constant of ten turns or more.</remarks>
    CavityLoopUnstable,

    /// <summary>
    /// The theory in <see cref="Modes"/> takes controlled cavities for an ideal voltage, without the impedance that their
    /// loops leave.
    /// </summary>
    /// <remarks><see cref="CavityResponse"/> gives that impedance, and tracking includes it.</remarks>
    CavityNotInTheory,

    /// <summary>
    /// A cavity controller has a loop of your own, or no steady state. So bunches are matched to its ideal voltage, and meet
    /// its cavities unloaded.
    /// </summary>
    /// <remarks>Give the controller <c>SettlingTurns</c>, and let the beam settle before you measure.</remarks>
    CavityNotMatched,

    /// <summary>
    /// A travelling-wave cavity is so far from the RF frequency that it needs a huge power, and its feedback may be
    /// unstable.
    /// </summary>
    /// <remarks>Check the cavity's frequency and the harmonic number.</remarks>
    CavityOffBand,

    /// <summary>
    /// The cavity loops ask for more power than the limit, so the voltage leaves its set point. Matching leaves the limit out.
    /// </summary>
    /// <remarks>If that is not meant, change the detuning or the loaded Q, or lower the voltage.</remarks>
    CavityPowerLimit,

    /// <summary>A checkpoint, or the recorded rows that it refers to, was cut short or altered.</summary>
    /// <remarks>Nothing needs doing: the run goes on from the checkpoint before it, or else from the start.</remarks>
    CheckpointDamaged,

    /// <summary>The run went on from a checkpoint of other code, inputs or parameters, as <c>--reuse</c> allows.</summary>
    /// <remarks>Make sure that the physics is the same, or start anew without <c>--resume</c>.</remarks>
    CheckpointReused,

    /// <summary>
    /// A checkpoint was written by another version of the library. The last digits may differ from those of an unbroken
    /// run.
    /// </summary>
    /// <remarks>Start anew if you need the same bits.</remarks>
    CheckpointVersion,

    /// <summary>The folder of checkpoints was removed or moved while the study ran. The study writes new ones.</summary>
    /// <remarks>Leave the results folder alone until the study has ended.</remarks>
    CheckpointsRemoved,

    /// <summary>The C# compiler doubts a line of your script or cell.</summary>
    /// <remarks>Read the line that the message names, and mend it if it does not say what you meant.</remarks>
    Compiler,

    /// <summary>The taps of a damper, with their present gain, make the bunch oscillations grow.</summary>
    /// <remarks>If that is not meant, reverse the taps or the gain, or take the taps from <see cref="Damper.Design"/>.</remarks>
    DamperDrives,

    /// <summary>
    /// A designed damping rate is over half the synchrotron frequency. Another mode of the damper may be slower, or grow.
    /// </summary>
    /// <remarks>Lower the rate, or check it by tracking.</remarks>
    DamperTooFast,

    /// <summary>The energy loss and the damping time of the radiation give a damping partition number outside 1 to 3.</summary>
    /// <remarks>Check that the time is the longitudinal damping time of the amplitude, in s, and that the loss is in eV.</remarks>
    DampingPartition,

    /// <summary>
    /// The density function of your distribution has a step or a peak too sharp to integrate, so the bunch's size is
    /// uncertain.
    /// </summary>
    /// <remarks>Round the function off, and let it fill the range from 0 to 1.</remarks>
    DensityNotResolved,

    /// <summary>
    /// A theory leaves out a feedback of the ring. <see cref="Modes.Solve"/> takes none, <c>Modes.Stability</c> and
    /// <see cref="Modes.CoupledBunch"/> take only a <see cref="Damper"/>, and no theory takes a beam loop.
    /// Nor does <c>Modes.Stability</c> let the heat of scattering and beamstrahlung follow an oscillation of the bunch length.
    /// </summary>
    /// <remarks>Track to see the feedback's effect.</remarks>
    FeedbackNotInTheory,

    /// <summary>
    /// A figure was saved as HTML, since the ending of its name is no format for a figure, or no browser could draw it.
    /// </summary>
    /// <remarks>Use one of the endings that the message lists, or install Chromium, Chrome or Edge.</remarks>
    FigureAsHtml,

    /// <summary>A figure was saved under another name, since its name is taken or is no plain file name.</summary>
    /// <remarks>Give each figure a name of its own, of letters, digits, <c>-</c> and <c>_</c>.</remarks>
    FigureRenamed,

    /// <summary>The fitted resonators leave a large residual of the impedance table.</summary>
    /// <remarks>
    /// Ask for more resonators, give the bunch length as <c>sigma</c>, check the table's signs, or use the table as it is.
    /// </remarks>
    FitPoor,

    /// <summary>The separatrix cuts off over 1% of a Gaussian bunch, which therefore fills its bucket to the edge.</summary>
    /// <remarks>Raise the voltage, make the bunch shorter, or use <see cref="Distribution.Binomial"/>.</remarks>
    GaussianCut,

    /// <summary>
    /// A value is one that no machine has, such as a momentum of 450 eV/c, an RF phase of 180 rad or a resonance at 4 Hz.
    /// </summary>
    /// <remarks>Check the value's unit: write <c>450.GeV</c>, <c>180.deg</c> or <c>4.GHz</c>.</remarks>
    LikelySlip,

    /// <summary>The grid has too few bins in an RF period for the beam loops to measure the beam's phase or length.</summary>
    /// <remarks>Give the grid 16 or more bins in an RF period.</remarks>
    LoopGridCoarse,

    /// <summary>
    /// Other RF systems, or the loss to an impedance, hold the bunch away from the synchronous phase of the harmonic that
    /// the phase loop listens to. The loop will pull the bunch off energy.
    /// </summary>
    /// <remarks>
    /// Give the <see cref="PhaseLoop"/> the set point that the message names, or add a <see cref="SynchroLoop"/>.
    /// </remarks>
    LoopOffRest,

    /// <summary>The beam loops are unstable with the gains of this turn, or of a turn that the run will reach.</summary>
    /// <remarks>Lower the gains or the delays, and check the signs of the gains. <see cref="LoopPoles"/> lists the poles.</remarks>
    LoopUnstable,

    /// <summary>A bunch-length loop scales the phase noise, but the ring has no noise, so the loop does nothing.</summary>
    /// <remarks>Give the phase loop or an RF system a <see cref="Noise"/>.</remarks>
    LoopWithoutNoise,

    /// <summary>The <c>manifest.json</c> of the earlier run cannot be read.</summary>
    /// <remarks>Nothing needs doing: the file is moved aside with that run's results.</remarks>
    ManifestDamaged,

    /// <summary>
    /// The synchrotron tune is so high for the number of RF stations that the motion is unstable from turn to turn.
    /// </summary>
    /// <remarks>Share the voltage among more stations, or lower it.</remarks>
    MapUnstable,

    /// <summary>
    /// A bunch on the continuum engine has had filaments or edges finer than its mesh, so that its negative nodes summed to
    /// over 0.1%.
    /// </summary>
    /// <remarks>
    /// Double <see cref="ContinuumEngine.CellsPerSigma"/>, and see whether your result moves; or use <see cref="Engine.Cpu"/>.
    /// </remarks>
    MeshNotResolved,

    /// <summary><c>Minimize</c> has found its least cost at an end of a value's range, so a better point may lie beyond.</summary>
    /// <remarks>Widen the range. If the bound is a real limit, give that value the same low and high end.</remarks>
    MinimumAtBound,

    /// <summary>
    /// The bins of your grid weaken a resonator by over 10%, so instability thresholds come out too high. Or a resonator
    /// with <see cref="Solver.SemiAnalytic"/> makes over 0.2 cycles in a bin, and gets a false loss.
    /// </summary>
    /// <remarks>Leave the grid and the solver to the library, or use the grid that the message names.</remarks>
    ModeNotResolved,

    /// <summary>
    /// The highest synchrotron frequency in the bunch is over twice the lowest, so the quadrupole band overlaps the dipole
    /// band. The gain, the threshold and the dipole mode are estimates from m = 1 alone.
    /// </summary>
    /// <remarks>Check them by tracking.</remarks>
    ModesBandsOverlap,

    /// <summary>
    /// The highest or lowest synchrotron frequency belongs to an inner orbit of the bunch. The gain diverges there, and is
    /// NaN.
    /// </summary>
    /// <remarks>Trust a mode near that edge only if it survives a doubled mesh.</remarks>
    ModesEdgeInside,

    /// <summary>
    /// The spectrum of <see cref="Modes.Solve"/> has a growing mode, or a wake rings from turn to turn and may drive one.
    /// That solver leaves out all damping and all growth by such a wake, and its mesh can make growth by itself.
    /// </summary>
    /// <remarks>Ask <c>Modes.Stability</c> whether the bunch is unstable.</remarks>
    ModesGrow,

    /// <summary>
    /// A source whose wake has no known end would need over four million revolution harmonics. The mode solver reads it
    /// more coarsely, and misjudges narrow peaks.
    /// </summary>
    /// <remarks>Give a narrow peak as a <see cref="Resonator"/>, or lower <see cref="ModeOptions.MaxFrequency"/>.</remarks>
    ModesImpedanceSampled,

    /// <summary>The residuals of the modes do not add up to 1 within 2%, so the mesh does not resolve the bunch.</summary>
    /// <remarks>
    /// Raise <see cref="ModeOptions.Orbits"/> and <see cref="ModeOptions.Azimuthal"/>, or use a distribution with a softer
    /// edge.
    /// </remarks>
    ModesMesh,

    /// <summary>
    /// A constant Z/n or space charge is over the threshold of the negative-mass instability. The shortest ripples grow
    /// fastest, so the blow-up depends on the bins, however fine.
    /// </summary>
    /// <remarks>Give the impedance its real cut-off, as a table or a class of your own.</remarks>
    NegativeMass,

    /// <summary>
    /// In a file, Re Z falls below zero by over 1% of its peak, or a resonator has a negative shunt impedance. The values
    /// are kept, and can drive a false instability.
    /// </summary>
    /// <remarks>Check the columns and their sign, or compute the impedance from a longer wake.</remarks>
    NegativeResistance,

    /// <summary>
    /// The RF cannot supply the energy that the ramp and the radiation take, so there is no bucket. A separatrix aperture
    /// then loses the whole beam.
    /// </summary>
    /// <remarks>
    /// Raise the voltage or slow the ramp. Where the beam is meant to debunch, use an aperture in time or energy.
    /// </remarks>
    NoBucket,

    /// <summary>The lattice file of an electron ring has no radiation integrals, so the ring was read without radiation.</summary>
    /// <remarks>Have the lattice code compute them, or set the ring's <c>Radiation</c>.</remarks>
    NoRadiation,

    /// <summary>A noise spectrum is zero at all frequencies up to half the revolution frequency, so there is no noise.</summary>
    /// <remarks>
    /// Give the density as a function of Hz below that frequency, with a resolution finer than its narrowest part.
    /// </remarks>
    NoiseEmpty,

    /// <summary>The synchrotron frequency changes faster than a band of phase noise can follow.</summary>
    /// <remarks>Widen the band, or keep its <see cref="Noise.Gain"/> at 0 until the RF has settled.</remarks>
    NoiseOffBand,

    /// <summary>
    /// A simulation gets no more checkpoints, since your code keeps state that a checkpoint cannot hold, or reads arrays
    /// that take too long to compare. <c>--resume</c> would track those turns again.
    /// </summary>
    /// <remarks>
    /// If an action of <c>Every</c> changes only the simulation, pass <c>stateless: true</c>. Keep other state in a knob,
    /// or in a class with <see cref="IStateful"/>. Make few long runs in place of many short ones.
    /// </remarks>
    NotResumable,

    /// <summary>Two calls of <c>Param</c> give one name different defaults, and the manifest holds only the first.</summary>
    /// <remarks>Read the parameter once into a variable, or use two names.</remarks>
    ParameterDefaultsDiffer,

    /// <summary>A <c>--set</c> had no effect, since the script never reached its call of <c>Param</c>.</summary>
    /// <remarks>Check the conditions around that call.</remarks>
    ParameterUnused,

    /// <summary>
    /// On a GPU, a probe, an action, an element of your own, the MuSiC solver or a separatrix aperture runs on the host.
    /// All particles are copied from the device each time, which is slow.
    /// </summary>
    /// <remarks>
    /// Look at the particles less often, use a solver on bins or an aperture in time or energy, or track on the CPU.
    /// </remarks>
    ParticlesCopied,

    /// <summary>A point of a scan threw an error. The other points go on.</summary>
    /// <remarks>
    /// Read the error in the message, or in the scan's column <c>error</c>. Mend its cause, and run the study again.
    /// </remarks>
    PointFailed,

    /// <summary>
    /// The ends of a measured profile lie over 2% of its peak from the baseline, which changes the bunch's tails.
    /// </summary>
    /// <remarks>Pass the <c>baseline</c> that the message names, unless the trace ends inside the bunch.</remarks>
    ProfileBaseline,

    /// <summary>
    /// A line density still slopes at its ends. That level was taken as the baseline, which makes the bunch too short.
    /// </summary>
    /// <remarks>Give a longer record, or a fitted profile that falls to zero.</remarks>
    ProfileCut,

    /// <summary>
    /// The matched bunch differs from the given line density by over 5% of its peak. The profile is noisy, or is not
    /// stationary in this bucket.
    /// </summary>
    /// <remarks>
    /// Smooth the profile. Check the voltage, the ramp and the impedance, or choose one half with
    /// <see cref="ProfileHalf"/>.
    /// </remarks>
    ProfileNotReproduced,

    /// <summary>
    /// Inverting a line density gave a negative phase-space density, and setting it to zero adds over 1% to the charge.
    /// </summary>
    /// <remarks>Smooth or fit the profile first.</remarks>
    ProfileNotStationary,

    /// <summary>
    /// In a profile that is read with <c>step</c>, a comment among the samples, or a title with a number just above them,
    /// may stand for a sample. Later samples would then come a step early.
    /// </summary>
    /// <remarks>Make the line a plain number if it is a sample. Otherwise delete it, or skip it with <c>skipLines</c>.</remarks>
    ProfileSample,

    /// <summary>A line density has a faint tail beyond the bucket, which was cut off.</summary>
    /// <remarks>Subtract the tail from the profile if it is the pick-up's response and not beam.</remarks>
    ProfileTail,

    /// <summary>One arc radiates more energy than the bucket is high.</summary>
    /// <remarks>Divide the ring into more arcs with empty stations, <c>new Station()</c>.</remarks>
    RadiationStepLarge,

    /// <summary>The report has no room for more texts, figures or tables.</summary>
    /// <remarks>Put long series into a table, and <c>Save</c> it.</remarks>
    ReportFull,

    /// <summary>
    /// The study cannot tell whether your code would do the same again, as when the code reads the clock. Another run does
    /// not trust its checkpoints.
    /// </summary>
    /// <remarks>
    /// Take out what the message names, or add <c>--reuse</c> to <c>--resume</c> to vouch that the physics is the same.
    /// </remarks>
    ResumeNeedsReuse,

    /// <summary>
    /// The script reads the beam or a recorded table between its runs, so <c>--resume</c> must track those turns again.
    /// </summary>
    /// <remarks>Record what the script needs, and read it after the last run.</remarks>
    ResumeRepeatsTurns,

    /// <summary>
    /// The bunches of <see cref="Modes.CoupledBunch"/> do not move as rigid bodies, as in a flat well, or a mode grows that
    /// rigid bunches do not have. For the modes that grow, the rate and the frequency are those of <c>Modes.Stability</c>.
    /// </summary>
    /// <remarks>Do not rely on the rates of the other modes, or on <c>first_order_rate</c>. Use <c>Modes.Stability</c>.</remarks>
    RigidModelReplaced,

    /// <summary>
    /// <c>Modes.Stability</c> counted more growing modes than it could tell apart. Those have no frequency, and their rate
    /// is a lower bound.
    /// </summary>
    /// <remarks>The beam is unstable. Raise <see cref="ModeOptions.MinGrowthRate"/> to leave out slow modes, or track it.</remarks>
    RootsNotLocated,

    /// <summary>The rows of an impedance, wake or profile file were out of order, and were sorted.</summary>
    /// <remarks>Check the line that the message names for a slip, or sort the file.</remarks>
    RowsSorted,

    /// <summary>
    /// The study cannot tell whether the points of a scan would come out the same again, as when they change a shared
    /// variable. Another run does not use the stored points.
    /// </summary>
    /// <remarks>
    /// Hand everything on by the point's result or by <c>Save</c>, or pass <c>--reuse</c> to vouch for the stored points.
    /// </remarks>
    ScanNotReusable,

    /// <summary>
    /// A scan holds points that were computed with other code, inputs, parameters or another version, as <c>--reuse</c>
    /// allows.
    /// </summary>
    /// <remarks>Leave out <c>--reuse</c> to compute them again.</remarks>
    ScanReused,

    /// <summary><c>Minimize</c> has reached its limit of trials, and gives the best point so far.</summary>
    /// <remarks>Raise <c>maxTrials</c>. The next run goes on from the stored trials.</remarks>
    SearchUnfinished,

    /// <summary>
    /// The separatrix aperture has lost particles so close to transition that the bucket says little about their fate.
    /// </summary>
    /// <remarks>Use <see cref="Aperture.Time"/> or <see cref="Aperture.Energy"/> for a transition crossing.</remarks>
    SeparatrixNearTransition,

    /// <summary>
    /// In single precision, a kick, a drift or a step of radiation damping is lost in rounding, or the RF phase is too
    /// coarse.
    /// </summary>
    /// <remarks>
    /// Leave out <see cref="SimulationOptions.SinglePrecision"/>, or compare with a run without it. Give a long train as
    /// many bunches.
    /// </remarks>
    SinglePrecision,

    /// <summary>A growth rate or a threshold of instability still moved on the finest mesh that the solver takes.</summary>
    /// <remarks>
    /// Read the uncertainty, and check by tracking. A softer edge of the bunch, or a lower
    /// <see cref="ModeOptions.MaxFrequency"/>, converges sooner.
    /// </remarks>
    StabilityMesh,

    /// <summary>A table was saved as Parquet, since the ending of its name is no format for a table.</summary>
    /// <remarks>End the name in <c>.parquet</c> or <c>.csv</c>.</remarks>
    TableAsParquet,

    /// <summary>
    /// Part of the wake of an impedance table lies ahead of its source, so transients and growth rates are uncertain. If Im
    /// Z is zero in every row, tracking uses the Im Z of the Kramers–Kronig relation.
    /// </summary>
    /// <remarks>
    /// Give the true Im Z, check the phase of the measurement, or fit resonators to the table.
    /// <see cref="Solver.Periodic"/> takes the table as it is.
    /// </remarks>
    TableNotCausal,

    /// <summary>A table was saved under another name, since its name is taken or is no plain file name.</summary>
    /// <remarks>Give each table a name of its own, of letters, digits, <c>-</c> and <c>_</c>.</remarks>
    TableRenamed,

    /// <summary>
    /// A peak of Re Z in an impedance table has under three rows above half its height, so its true height and width are
    /// unknown.
    /// </summary>
    /// <remarks>Give closer rows there, or take the peak out and add a <see cref="Resonator"/> fitted to it.</remarks>
    TableTooCoarse,

    /// <summary>An impedance table ends where |Z| times the bunch spectrum is still over 1% of its largest value.</summary>
    /// <remarks>Extend the table to the frequency that the message names.</remarks>
    TableTooShort,

    /// <summary>
    /// Near the threshold of Landau damping, the gain rises more slowly than the intensity to the power 0.3. A small change
    /// of the model moves the threshold far.
    /// </summary>
    /// <remarks>Take the threshold as a rough figure.</remarks>
    ThresholdIllConditioned,

    /// <summary>Halving the mesh of the mode solver moves the threshold by over 3%.</summary>
    /// <remarks>
    /// Double <see cref="ModeOptions.Orbits"/> and <see cref="ModeOptions.Azimuthal"/> until the threshold settles. For a
    /// bunch with a sharp edge it may never do so.
    /// </remarks>
    ThresholdMesh,

    /// <summary>
    /// In a scan, the condition of a <c>Threshold</c> holds below the flip. Points without a flip then got an infinity of the wrong
    /// sign. The table's column of the threshold is corrected, but nothing that a point computed from it.
    /// </summary>
    /// <remarks>Negate the condition, so that it holds above the threshold.</remarks>
    ThresholdReversed,

    /// <summary>
    /// In a scan, both ends of a <c>Threshold</c> agree, and the other points do not show which way its condition flips.
    /// The result is then "above" or "below" by the assumption that the condition is true above the threshold.
    /// </summary>
    /// <remarks>Negate a condition that is true below the threshold, or widen the range until some point finds the flip.</remarks>
    ThresholdSideAssumed,

    /// <summary>
    /// The noise of the macroparticles would raise the emittance, or a damped energy spread, by over 1% in the turns of the
    /// run.
    /// </summary>
    /// <remarks>
    /// Raise <see cref="Bunch.Macroparticles"/> to the number that the message names, or use <see cref="Engine.Continuum"/> if it
    /// says so. The quiet start is no cure: the noise returns as the bunch filaments or radiates.
    /// </remarks>
    TooFewParticles,

    /// <summary>
    /// No mode grows for ever, since the wake dies in the gap. But a disturbance grows over tenfold from bunch to bunch along
    /// the train.
    /// </summary>
    /// <remarks>Track the train with its injection errors, and look at the last bunches.</remarks>
    TrainAmplifies,

    /// <summary>The synchrotron tune is so high for the number of RF stations that the lumped kicks change the motion.</summary>
    /// <remarks>Share the voltage among more stations, or lower it.</remarks>
    TuneTooHigh,

    /// <summary>A bunch starts on a top of the potential, where the RF defocuses it.</summary>
    /// <remarks>Move the bunch by half an RF period, or add π to the RF phase.</remarks>
    UnstablePhase,

    /// <summary>
    /// A multi-turn wake is cut off while the turns left out can still add over 1% of the peak voltage. Or a wake table
    /// ends above 1% of its largest value.
    /// </summary>
    /// <remarks>Keep as many turns as the message names, extend the table, or use resonators with the default solver.</remarks>
    WakeCut,

    /// <summary>
    /// An impedance table has structure that outlasts a turn and fits no resonance, such as noise. It can add over 1% of
    /// the peak voltage, and growth rates leave it out.
    /// </summary>
    /// <remarks>Smooth the table there, or take the peak out and add a <see cref="Resonator"/> fitted to it.</remarks>
    WakeFolded,

    /// <summary>The resolution of a frequency-domain solver is so coarse that the wake wraps around onto the beam.</summary>
    /// <remarks>Use the resolution that the message names, or leave the resolution out.</remarks>
    WakeWraps,

    /// <summary>
    /// Single-turn wakes are renewed only every few turns, so they lag the beam. The lag alone damps or drives
    /// oscillations.
    /// </summary>
    /// <remarks>Confirm any growth rate or threshold with <see cref="SimulationOptions.RenewWakesEvery"/> at 1.</remarks>
    WakesHeld,

    /// <summary>
    /// <see cref="SimulationOptions.RenewWakesEvery"/> saves nothing at a station, since each of its wakes may reach the
    /// next turn.
    /// </summary>
    /// <remarks>Leave the option out.</remarks>
    WakesNotHeld,
}
