// Fits a exp(-(t - c)² / 2w²) + b to each row of a file of doubles, where t counts the columns, with Ceres' TinySolver and its
// automatic derivatives. Takes the file and the four starts. Prints the fits a second, and their mean sum of squares.
#include <ceres/tiny_solver.h>
#include <ceres/tiny_solver_autodiff_function.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

constexpr int readings = 48, parameters = 4;
using Row = std::array<double, readings>;
using Point = Eigen::Matrix<double, parameters, 1>;

struct Residuals {
    const Row &row;

    template <typename Number> bool operator()(const Number *p, Number *residuals) const {
        for (int t = 0; t < readings; ++t) {
            Number widths = (static_cast<double>(t) - p[1]) / p[2];
            residuals[t] = p[0] * exp(-0.5 * widths * widths) + p[3] - row[t];
        }
        return true;
    }
};

static double mean_sum_of_squares(const std::vector<Row> &rows, const Point &start) {
    using Function = ceres::TinySolverAutoDiffFunction<Residuals, readings, parameters>;
    ceres::TinySolver<Function> solver;
    double total = 0;
    for (const Row &row : rows) {
        Point point = start;
        Residuals residuals{row};
        total += 2 * solver.Solve(Function(residuals), &point).final_cost;
    }
    return total / rows.size();
}

int main(int count, char **arguments) {
    if (count != 2 + parameters) {
        std::fprintf(stderr, "usage: ceres_peaks FILE A C W B\n");
        return 2;
    }
    std::vector<Row> rows;
    std::ifstream file(arguments[1], std::ios::binary);
    for (Row row; file.read(reinterpret_cast<char *>(row.data()), sizeof row);) rows.push_back(row);
    Point start;
    for (int j = 0; j < parameters; ++j) start[j] = std::atof(arguments[2 + j]);

    double least = 1e300, mean = 0;
    for (int turn = 0; turn < 10; ++turn) {
        auto begun = std::chrono::steady_clock::now();
        mean = mean_sum_of_squares(rows, start);
        least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count());
    }
    std::printf("%.17g %.17g", rows.size() / least, mean);
}
