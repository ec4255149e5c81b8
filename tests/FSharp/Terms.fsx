// Holds what docs/formulas.md says of F#. After a Release build: dotnet fsi --warnaserror tests/FSharp/Terms.fsx
#I "../bin/Release/net10.0"
#r "CurveSwarm.Kernels.dll"

open System
open System.Collections.Generic
open CurveSwarm.Kernels

let points = [ 0.5, 2.0; 2.0, 0.5; 1.0, 1.0 ]

/// The formula must agree with the same function on floats.
let check (formula: Term -> Term -> Term) (oracle: float -> float -> float) =
    use evaluator = BatchEvaluator.Create(FitnessKernel.Of(2, fun x -> formula x[0] x[1]))
    for a, b in points do
        let fitness = [| 0.0 |]
        evaluator.Evaluate(ReadOnlySpan [| a; b |], Span fitness)
        if not (abs (fitness[0] - oracle a b) <= 1e-13) then
            failwith $"At ({a}, {b}), a formula gives {fitness[0]} in place of {oracle a b}."

let checkCondition (condition: Term -> Term -> Condition) (oracle: float -> float -> bool) =
    check (fun a b -> Term.Select(condition a b, 1.0, 0.0)) (fun a b -> if oracle a b then 1.0 else 0.0)

check (fun a b -> 2.0 * a + 3.0 / b) (fun a b -> 2.0 * a + 3.0 / b)
check (fun a b -> (1.0 - a) * (2.0 + b)) (fun a b -> (1.0 - a) * (2.0 + b))
check (fun a b -> (a - 1.0) / 2.0 - (b + 3.0) * 4.0) (fun a b -> (a - 1.0) / 2.0 - (b + 3.0) * 4.0)
check (fun a b -> a ** 2.0 + a ** b) (fun a b -> a ** 2.0 + a ** b)
check (fun a b -> abs (-a) + sqrt b + exp a * log b) (fun a b -> abs (-a) + sqrt b + exp a * log b)
check (fun a b -> sin a + cos b + tanh a + floor b) (fun a b -> sin a + cos b + tanh a + floor b)
check (fun a b -> Term.Sum(3, fun j -> float j * a + b)) (fun a b -> 3.0 * a + 3.0 * b)

checkCondition (fun a b -> a .< b) (<)
checkCondition (fun a b -> a .<= b) (<=)
checkCondition (fun a b -> a .> b) (>)
checkCondition (fun a b -> a .>= b) (>=)
checkCondition (fun a b -> a .= b) (=)
checkCondition (fun a b -> a .<> b) (<>)
checkCondition (fun a b -> (a .> 0.7) &&& (b .> 0.7)) (fun a b -> a > 0.7 && b > 0.7)
checkCondition (fun a b -> (a .> 1.5) ||| ~~~(b .< 1.5)) (fun a b -> a > 1.5 || not (b < 1.5))

let checkRefused (formula: IReadOnlyList<Term> -> Term) =
    try
        FitnessKernel.Of(2, formula) |> ignore
        failwith "A test of terms by = or <> was recorded."
    with :? InvalidOperationException as error when error.Message.Contains "Term.Select(a .= b" -> ()

checkRefused (fun x -> if x[0] = x[1] then x[0] else x[1])
checkRefused (fun x -> if x[0] <> x[1] then x[0] else x[1])

// Terms still serve as keys.
check (fun a b -> List.reduce (+) (List.distinct [ a; b; a ])) (+)
printfn "F# records terms as the manual says."
