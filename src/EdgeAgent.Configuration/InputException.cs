namespace EdgeAgent.Configuration;

/// <summary>Bad arguments, configuration or input: the user can mend it, and the exit code is 2. The message names the place, the cause and the fix.</summary>
internal class InputException(string message) : Exception(message)
{
    public static InputException At(string file, long line, string problem) => new($"{file}:{line}: {problem}");

    /// <summary>Runs an operation on a file that the user named, so that its failure is theirs to mend.</summary>
    public static T Guard<T>(string path, string verb, Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (Exception e) when (e is IOException and not TemporaryFolderException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: cannot be {verb}: " + (Directory.Exists(path) ? "it is a folder."
                : e is FileNotFoundException ? "there is no such file." : e is DirectoryNotFoundException ? "there is no such folder." : e.Message));
        }
    }
}

/// <summary>A failure of the temporary folder is not the input's fault, and must not be blamed on it.</summary>
internal sealed class TemporaryFolderException(string message, Exception cause) : IOException(message, cause);
