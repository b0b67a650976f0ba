namespace DigitalTwin.Reliability;

/// <summary>What the samples of a job are.</summary>
internal enum JobKind
{
    /// <summary>Paths of a projection of services or a grid.</summary>
    Paths,

    /// <summary>Years of a study of services or a grid.</summary>
    Years,

    /// <summary>Paths of a projection of a distribution system.</summary>
    CustomerPaths,

    /// <summary>Years of a study of a distribution system.</summary>
    CustomerYears,

    /// <summary>One whole projection is a batch.</summary>
    Projection,
}

/// <summary>All that another machine needs, besides the model, to draw the very same batches.</summary>
internal sealed record Job(JobKind Kind, StartingState Start, EngineSettings Settings)
{
    /// <summary>Whether the states of services are observed.</summary>
    public bool WithServices { get; init; }

    /// <summary>Whether load shed is measured.</summary>
    public bool WithLoads { get; init; }

    /// <summary>
    /// Whether each sample is measured twice: a year also on a copper plate, and a path also with endless backup power.
    /// </summary>
    public bool WithControlVariate { get; init; }

    /// <param name="newSums">Makes the empty sums that a batch is read into.</param>
    public RemoteBatches<TSums> AsRemoteBatches<TSums>(CompiledModel model, Func<TSums> newSums)
        where TSums : ISums => new(model, JobAt: _ => this, Read: bytes => SumsSerializer.Read(bytes, newSums()));
}
