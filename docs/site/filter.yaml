# Leaves out what every object, exception, record or delegate has. Members that we wrote ourselves stay.
apiRules:
- exclude:
    uidRegex: ^System\.(Object|ValueType|Exception)\.
- exclude:
    uidRegex: ^CurveSwarm\.Objective\.
- exclude:
    uidRegex: \.(Equals|GetHashCode|ToString|PrintMembers|Deconstruct|EqualityContract|op_Equality|op_Inequality)\b
    hasAttribute:
      uid: System.Runtime.CompilerServices.CompilerGeneratedAttribute
