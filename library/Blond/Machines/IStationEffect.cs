namespace Blond;

/// <summary>An effect on bins that is no impedance, controller or feedback. Tracking turns it into a part of its station.</summary>
/// <remarks>Implement <c>IPartMaker</c>, which a ring cannot name, since it belongs to a later layer.</remarks>
internal interface IStationEffect;
