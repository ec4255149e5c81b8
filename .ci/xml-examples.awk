# Turns the examples of XML docs into C# statements, each in a scope that errors name by its member.
# An example that opens with "// Needs" needs MPI or a GPU, and is compiled but not run.

match($0, /<member name="[^("]+/) { member = substr($0, RSTART + 16, RLENGTH - 16) }

/<example/ && !/<example><code>$/ {
    print member ": an example must open with <example><code>, and have its code on the lines that follow." > "/dev/stderr"
    exit 1
}

/<\/code><\/example>/ { print "}"; inside = 0; examples++ }

inside {
    if (++lines == 1) {
        print ($0 ~ /^ *\/\/ Needs / ? "if (args.Length > 0) {" : "{")
        print "#line 1 \"" member "\""
    }
    gsub(/&lt;/, "<"); gsub(/&gt;/, ">"); gsub(/&amp;/, "\\&")
    print
}

/<example>/ { inside = 1; lines = 0 }

END { if (!examples) exit 1 }
