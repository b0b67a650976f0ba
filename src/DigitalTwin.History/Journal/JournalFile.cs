using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace DigitalTwin.History;

/// <summary>
/// Reads the journal's SQLite file. Each read has its own connection, so any thread may read. Reading throws
/// <see cref="InputException"/> if the file is missing or damaged.
/// </summary>
public sealed class JournalFile : IHistory
{
    /// <summary>The newest format that this release reads, and the one that it writes.</summary>
    public const int FormatVersion = 2;

    /// <summary>The name of the file within a data folder.</summary>
    public const string Name = "journal.db";

    /// <summary>Names the journal of a data folder. Nothing is opened until it is read.</summary>
    public JournalFile(string folder) => Path = System.IO.Path.Combine(folder, Name);

    /// <summary>The path of the database file.</summary>
    public string Path { get; }

    /// <summary>
    /// Told the id of each entry whose text is damaged, which is then skipped. Without it, reading throws.
    /// </summary>
    public Action<long>? SkipDamagedEntry { get; init; }

    /// <summary>Told whenever SQLite finds the file itself damaged.</summary>
    internal Action? FoundDamagedFile { get; init; }

    /// <summary>Opens a connection for reading, which the caller must dispose.</summary>
    /// <exception cref="InputException">It is missing, damaged, not a journal, or from a newer release.</exception>
    public SqliteConnection Open()
    {
        if (!File.Exists(Path))
        {
            throw new InputException(
                $"There is no journal at '{Path}'. Give the folder that 'gridtwin serve --data' used."
            );
        }

        try
        {
            return OpenChecked(SqliteOpenMode.ReadOnly, lockingMode: "NORMAL");
        }
        catch (InputException error) when (error.MeansDiskFailure())
        {
            // Readers share a file of their own, for which a full disk has no room. One that is alone needs none.
            return OpenChecked(SqliteOpenMode.ReadWrite, lockingMode: "EXCLUSIVE");
        }
    }

    /// <summary>Streams the entries that a query selects. It must select the id and then the body.</summary>
    /// <param name="values">Bound to $1, $2 and so on.</param>
    internal IEnumerable<JournalEntry> Read(string sql, params object?[] values)
    {
        using var connection = Open();
        using var command = connection.Command(sql, values);
        using var rows = Guard(command.ExecuteReader);
        while (ReadNext(rows) is { } entry)
        {
            yield return entry;
        }
    }

    /// <summary>The first value that a query gives, or null if that is not an integer or there is none.</summary>
    internal long? QueryNumber(string sql, params object?[] values)
    {
        using var connection = Open();
        return Guard(() => connection.QueryNumber(sql, values));
    }

    /// <inheritdoc cref="IJournal.Values"/>
    public IReadOnlyDictionary<string, string> Values(string keyPrefix)
    {
        const string Query = "SELECT key, value FROM saved WHERE substr(key, 1, length($1)) = $1";
        return Rows(Query, row => KeyValuePair.Create(row.GetString(0), row.GetString(1)), keyPrefix).ToDictionary();
    }

    /// <inheritdoc/>
    public (DateTimeOffset From, DateTimeOffset To)? Extent() => InEras().Extent();

    /// <inheritdoc/>
    public IEnumerable<JournalEntry> Entries(DateTimeOffset from, DateTimeOffset to) => InEras().Entries(from, to);

    /// <inheritdoc/>
    public IEnumerable<JournalEntry> Backdated(DateTimeOffset recordedFrom, DateTimeOffset to) =>
        InEras().Backdated(recordedFrom, to);

    /// <inheritdoc/>
    public IEnumerable<JournalEntry> OfKind(EntryKind kind, DateTimeOffset from, DateTimeOffset to) =>
        InEras().OfKind(kind, from, to);

    /// <inheritdoc/>
    public IEnumerable<JournalEntry> Expectations(DateTimeOffset from, DateTimeOffset to) =>
        InEras().Expectations(from, to);

    /// <summary>The next entries of any kind after an id, in order, with their times as recorded.</summary>
    public IReadOnlyList<JournalEntry> After(long id, int most) =>
        [.. Read("SELECT id, body FROM entries WHERE id > $1 ORDER BY id", id).Take(most)];

    /// <summary>The twin's runs, oldest first.</summary>
    internal List<Run> Runs()
    {
        // Pruning leaves a first entry that is no start.
        const string Marks = """
            SELECT id, time, 1, 0 FROM entries WHERE id = (SELECT min(id) FROM entries)
            UNION ALL
            SELECT id, time, kind = 'started', kind = 'stopped' AND instr(body, 'clock jumped') > 0
            FROM entries WHERE kind IN ('started', 'stopped') AND kind <> 'reports'
            ORDER BY 1, 3 DESC
            """;
        var marks = Rows(Marks, row => new Mark(
            row.GetInt64(0),
            DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(1)),
            IsStart: row.GetBoolean(2),
            IsClockStep: row.GetBoolean(3)
        ));
        return Run.Between(marks, LastSignOfLife());
    }

    /// <summary>The entry in a row that holds its id and then its body. Null if it is damaged.</summary>
    internal static JournalEntry? TryParse(SqliteDataReader row)
    {
        try
        {
            // SQLite's own UTF-8 is parsed in place, which spares a replay one string for each entry.
            var entry = JournalEntry.FromJson(SQLitePCL.raw.sqlite3_column_blob(row.Handle, 1));
            return entry.Id == row.GetInt64(0) ? entry : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private EraHistory InEras() => new(Era.Arrange(Runs()), new JournalEraReader(this));

    // A quiet twin writes no entries, but it keeps saving that it is alive.
    private DateTimeOffset LastSignOfLife()
    {
        var lastEntry = DateTimeOffset.FromUnixTimeMilliseconds(
            QueryNumber("SELECT time FROM entries ORDER BY id DESC LIMIT 1") ?? 0
        );
        var saved = Values(TwinCore.AliveKey).GetValueOrDefault(TwinCore.AliveKey)?.Trim('"');
        var isKnown = DateTimeOffset.TryParse(saved, System.Globalization.CultureInfo.InvariantCulture, out var pulse);
        return isKnown && pulse > lastEntry ? pulse : lastEntry;
    }

    private SqliteConnection OpenChecked(SqliteOpenMode mode, string lockingMode)
    {
        var connection = Guard(() => Sql.Connect(Path, mode));
        try
        {
            return Guard(() =>
            {
                connection.Execute($"PRAGMA locking_mode = {lockingMode}");
                JournalFormat.Check(connection, Path);
                return connection;
            });
        }
        catch (InputException)
        {
            connection.Dispose();
            throw;
        }
    }

    private List<T> Rows<T>(string sql, Func<SqliteDataReader, T> convert, params object?[] values)
    {
        using var connection = Open();
        using var command = connection.Command(sql, values);
        using var rows = Guard(command.ExecuteReader);
        List<T> converted = [];
        while (Guard(rows.Read))
        {
            converted.Add(convert(rows));
        }

        return converted;
    }

    private JournalEntry? ReadNext(SqliteDataReader rows)
    {
        try
        {
            while (rows.Read())
            {
                if (TryParse(rows) is { } entry)
                {
                    return entry;
                }

                var id = rows.GetInt64(0);
                var skip = SkipDamagedEntry ?? throw Unreadable(new JsonException($"Entry {id} is damaged."));
                skip(id);
            }

            return null;
        }
        catch (SqliteException error)
        {
            throw Unreadable(error);
        }
    }

    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SqliteException error)
        {
            throw Unreadable(error);
        }
    }

    private InputException Unreadable(Exception cause)
    {
        if (cause.MeansDamage())
        {
            FoundDamagedFile?.Invoke();
        }

        return new InputException(
            $"The journal '{Path}' cannot be read: {cause.Message} It has not been changed. "
                + "Run 'gridtwin check' on its folder, or restore it from a backup.",
            cause
        );
    }
}
