using System.CommandLine;
using Blond.Workbench.Templates;

namespace Blond.Workbench.Commands;

/// <summary><c>blond-ws new NAME</c>: writes a study to start from.</summary>
internal static class NewCommand
{
    private const string ScriptExtension = ".csx";
    private const string NotebookExtension = ".ipynb";

    public static Command Create()
    {
        var name = new Argument<string?>("NAME")
        {
            Description = "The file to write, with or without .csx or .ipynb.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var template = new Option<string?>("--template")
        {
            Description = $"What the study does. By default, {Template.Names[0]}.",
            HelpName = string.Join('|', Template.Names),
        };
        var notebook = new Option<bool>("--notebook") { Description = "Write a Jupyter notebook in place of a script." };
        var command = new Command("new", "Writes a study to start from, as a script or a notebook.") { name, template, notebook };
        command.SetAction(parsed =>
        {
            var path = PathOf(parsed.GetValue(name), parsed.GetValue(notebook));
            var templateName = parsed.GetValue(template) ?? Template.Names[0];
            return Write(path, Template.Named(templateName));
        });
        return command;
    }

    private static string PathOf(string? name, bool asNotebook)
    {
        if (name is null || string.IsNullOrWhiteSpace(Path.GetFileNameWithoutExtension(name).Trim('.')))
        {
            throw new InputException($"The new study has no name. Give one, as in {CommandLine.ToolName} new my-study.");
        }

        var extension = Path.GetExtension(name).ToLowerInvariant();
        if (extension == ScriptExtension && asNotebook)
        {
            throw new InputException($"{name} names a script, and --notebook asks for a notebook. Leave out the one or the other.");
        }

        if (extension == ".dib")
        {
            throw new InputException(
                $"{name} would be a .dib notebook, and new ones are written as {NotebookExtension}. End the name in that.");
        }

        if (extension is ScriptExtension or NotebookExtension)
        {
            return name;
        }

        return name + (asNotebook ? NotebookExtension : ScriptExtension);
    }

    private static int Write(string path, Template template)
    {
        if (Path.Exists(path))
        {
            throw new InputException($"{path} exists already, and is left as it is. Choose another name.");
        }

        var isNotebook = path.EndsWith(NotebookExtension, StringComparison.OrdinalIgnoreCase);
        var text = isNotebook ? template.Notebook() : template.Script;
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            using var file = new StreamWriter(new FileStream(path, FileMode.CreateNew));
            file.Write(text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be written: {error.Message} Choose another name or folder.", error);
        }

        var isSafeInShell = path.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' or '_' or '/');
        var quoted = isSafeInShell ? path : $"\"{path}\"";
        Console.WriteLine($"Wrote {path} from the template {template.Name}. Run it with: {CommandLine.ToolName} {quoted}");
        return ExitCode.Done;
    }
}
