namespace EdgeAgent.Configuration;

/// <summary>Refuses, in one quick pass, a file whose syntax tree would exhaust a small board's memory or the parser's stack.</summary>
internal static class TomlLimits
{
    // Words, values and punctuation, at up to 500 bytes each in the tree. 250 exchangers with 20 signals of 8 keys have a third as many.
    private const int MostTokens = 600_000;

    // In characters. The longest in real use is a path or a token.
    private const int LongestText = 8192;

    // The parser recurses into brackets, and merging a template into dotted keys. A stack overflow cannot be caught.
    private const int DeepestNesting = 32;

    public static void Require(string text, string file)
    {
        int depth = 0, dots = 0, line = 1, tokens = 0;
        for (int at = 0; at < text.Length;)
        {
            char first = text[at];
            int end = EndOfToken(text, at);
            depth = Math.Max(0, depth + (first is '[' or '{' ? 1 : first is ']' or '}' ? -1 : 0));
            dots = first is '\n' or '=' or ',' ? 0 : dots + (first == '.' ? 1 : 0);
            tokens += first is ' ' or '\t' ? 0 : 1 + PossibleComplaints(text.AsSpan((at + 1)..end));
            if (end - at > LongestText && first is not ('#' or ' ' or '\t'))
                throw InputException.At(file, line, $"a key or value may have up to {LongestText:N0} characters. Is a closing quote missing?");
            if (depth > DeepestNesting || dots > DeepestNesting)
                throw InputException.At(file, line, $"{(dots > DeepestNesting ? "keys" : "brackets")} are nested more than {DeepestNesting} deep.");
            if (tokens > MostTokens)
                throw InputException.At(file, line, $"a configuration may have up to {MostTokens:N0} keys, values, marks and lines. Put what exchangers share in a [template].");
            line += text.AsSpan(at..end).Count('\n');
            at = end;
        }
    }

    // The parser keeps a message for each bad escape, control character and doubled underscore.
    private static int PossibleComplaints(ReadOnlySpan<char> token)
    {
        int count = 0;
        for (int i = 0; i < token.Length; i++)
            count += token[i] == '\\' || char.IsControl(token[i]) || token[i..].StartsWith("__") ? 1 : 0;
        return count;
    }

    private static int EndOfToken(string text, int start)
    {
        char first = text[start];
        if (first is '"' or '\'')
            return EndOfString(text, start);
        int end = start + 1;
        while (end < text.Length && (first == '#' ? text[end] != '\n' : IsWord(first) ? IsWord(text[end]) : first is ' ' or '\t' && text[end] is ' ' or '\t'))
            end++;
        return end;
    }

    private static bool IsWord(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '-';

    private static int EndOfString(string text, int start)
    {
        char quote = text[start];
        string closing = text.AsSpan(start).StartsWith(new string(quote, 3)) ? new(quote, 3) : new(quote, 1);
        for (int at = start + closing.Length; at < text.Length; at++)
        {
            // Quotes just before the closing three belong to the text.
            if (text.AsSpan(at).StartsWith(closing) && !(closing.Length > 1 && text.AsSpan(at + 1).StartsWith(closing)))
                return at + closing.Length;
            if (text[at] == '\n' && closing.Length == 1)
                return at;
            if (text[at] == '\\' && quote == '"')
                at++;
        }
        return text.Length;
    }
}
