// Remakes the manual's pictures. It needs Chromium and pngquant, and takes about ten minutes.
//     blond-ws docs/pictures/remake.csx
// Add --set only=tutorial for the pictures whose names start so.
//
// A page asks for a picture with ![TITLE](pictures/NAME.png). NAME is a study's name, or starts with "tutorial".
// TITLE is the title of a figure that the study, or the tutorial's code, passes to Show.
using System.Diagnostics;
using System.IO;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

record Picture(string Name, string Title)
{
    public string Source => Name.StartsWith("tutorial") ? "tutorial" : Name;
}

string ThisFile([CallerFilePath] string path = "") => path;

var folder = Path.GetDirectoryName(ThisFile());
var docs = Path.GetDirectoryName(folder);
var studies = Path.Combine(docs, "..", "studies");
var scratch = Directory.CreateTempSubdirectory("blond-pictures").FullName;

void Execute(string program, params string[] arguments)
{
    using var process = Process.Start(program, arguments);
    process.WaitForExit();
    if (process.ExitCode != 0)
    {
        throw new InvalidOperationException($"{program} {string.Join(' ', arguments)} ended with code {process.ExitCode}.");
    }
}

// A script's own Show hides the library's. This one saves the figures that the pages ask for.
string SavingShow(IEnumerable<Picture> pictures)
{
    var saves = pictures.Select(picture =>
        $$"""if (value is Figure { Title: "{{picture.Title}}" }) ((Figure)value).Save("{{picture.Name}}.png", 760, 440, scale: 1);""");
    return $"\nvoid Show(object value)\n{{\n{string.Join('\n', saves)}\n}}\n";
}

// Writes a copy of a study, or the tutorial's code, with that Show in it, and gives its path.
string WriteScript(string source, string show)
{
    var notebook = Path.Combine(studies, $"{source}.ipynb");
    if (File.Exists(notebook))
    {
        var content = JsonNode.Parse(File.ReadAllText(notebook));
        var cell = new JsonObject { ["cell_type"] = "code", ["metadata"] = new JsonObject(), ["source"] = show };
        content["cells"].AsArray().Insert(0, cell);
        var notebookCopy = Path.Combine(scratch, $"{source}.ipynb");
        File.WriteAllText(notebookCopy, content.ToJsonString());
        return notebookCopy;
    }

    var code = source == "tutorial" ? CodeOfTutorial() : File.ReadAllText(Path.Combine(studies, $"{source}.csx"));
    var copy = Path.Combine(scratch, $"{source}.csx");
    File.WriteAllText(copy, code + show);
    return copy;
}

string CodeOfTutorial()
{
    var blocks = Regex.Matches(File.ReadAllText(Path.Combine(docs, "tutorial.md")), "```csharp(.*?)```", RegexOptions.Singleline);
    return string.Concat(blocks.Select(block => block.Groups[1].Value));
}

var inputs = Directory.CreateDirectory(Path.Combine(scratch, "inputs")).FullName;
foreach (var file in Directory.GetFiles(Path.Combine(studies, "inputs")))
{
    File.Copy(file, Path.Combine(inputs, Path.GetFileName(file)));
}

var only = Param("only", "");
var wanted = from page in Directory.GetFiles(docs, "*.md")
             from link in Regex.Matches(File.ReadAllText(page), @"!\[([^\]]+)\]\(pictures/([\w-]+)\.png\)")
             where link.Groups[2].Value.StartsWith(only)
             select new Picture(Name: link.Groups[2].Value, Title: link.Groups[1].Value);

foreach (var pictures in wanted.Distinct().GroupBy(picture => picture.Source))
{
    var script = WriteScript(pictures.Key, SavingShow(pictures));
    Execute(Environment.ProcessPath, script, "--quiet", "--out", Path.Combine(scratch, "results", pictures.Key));
    foreach (var picture in pictures)
    {
        var drawn = Path.Combine(scratch, $"{picture.Name}.png");
        if (!File.Exists(drawn))
        {
            throw new InvalidOperationException($"{pictures.Key} drew no picture of a figure with the title \"{picture.Title}\".");
        }

        Execute("pngquant", "--force", "--strip", "--nofs", "--output", Path.Combine(folder, $"{picture.Name}.png"), "96", drawn);
        Console.WriteLine($"{picture.Name}.png");
    }
}

Directory.Delete(scratch, recursive: true);
