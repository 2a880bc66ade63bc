namespace Blond;

/// <summary>Counts the arrival times of many groups of particles at once, each on bins of its own.</summary>
internal interface IHistograms
{
    /// <summary>Forgets all requests.</summary>
    void Clear();

    /// <summary>Asks for the histogram of a group, and gives the number of that request.</summary>
    /// <param name="bunch">The number of the group, which is a bunch or what a bucket holds.</param>
    /// <param name="bins">Its bins.</param>
    /// <param name="centre">In a periodic ring, the time in s about which its particles are gathered.</param>
    int Add(int bunch, Histogram bins, double centre);

    /// <summary>Counts for all requests. The period, in s, is 0 unless the ring is periodic.</summary>
    void Count(double period);

    /// <summary>The <see cref="Histogram.Entries"/> of a request.</summary>
    Span<long> CountsOf(int request);
}
