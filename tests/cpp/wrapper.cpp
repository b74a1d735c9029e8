// The C++ wrapper against the C API and closed forms. Usage: wrapper SCRATCH_FOLDER
#include <array>
#include <cmath>
#include <fstream>
#include <limits>
#include <locale>
#include <thread>

#include "../c/check.h"
#include "copula.hpp"

using namespace copula;
using Numbers = std::vector<double>;
using Words = std::vector<std::string>;
namespace fs = std::filesystem;

// The expression throws COPULA_ERROR_<kind>, and the message holds `words`.
#define THROWS(expression, kind, words) CHECK(throws([&] { (void)(expression); }, COPULA_ERROR_##kind, words))

static_assert(!std::is_copy_constructible_v<Stream> && std::is_nothrow_move_constructible_v<Stream>);
static_assert(std::is_nothrow_copy_constructible_v<Model> && std::is_nothrow_move_assignable_v<Model>);
static_assert(std::is_base_of_v<std::runtime_error, Error>);

namespace {

constexpr std::uint64_t seed = UINT64_MAX, id = (std::uint64_t{1} << 53) + 1;
constexpr double missing = std::numeric_limits<double>::quiet_NaN();

template <class Call>
bool throws(Call call, copula_status status, const char *words) {
  try {
    call();
  } catch (const Error &error) {
    if (error.status() == status && strstr(error.what(), words)) return true;
    fprintf(stderr, "threw %s: %s\n", error.name(), error.what());
  }
  return false;
}

bool equal(View a, View b) {
  if (a.rows() != b.rows() || a.dim() != b.dim()) return false;
  for (std::size_t row = 0; row < a.rows(); row++)
    for (std::size_t column = 0; column < a.dim(); column++)
      if (a(row, column) != b(row, column)) return false;
  return true;
}

bool near(const Numbers &actual, const Numbers &expected, double tolerance = 1e-12) {
  if (actual.size() != expected.size()) return false;
  for (std::size_t i = 0; i < actual.size(); i++)
    if (!(std::abs(actual[i] - expected[i]) <= tolerance * (1 + std::abs(expected[i])))) return false;
  return true;
}

copula_stream *c_stream(const copula_model *model, const char *options = nullptr) {
  copula_stream *stream;
  OK(copula_stream_new(model, seed, id, options, &stream));
  return stream;
}

Numbers c_rows(copula_stream *stream, std::size_t rows, copula_layout layout = COPULA_ROW_MAJOR) {
  Numbers out(rows * copula_stream_dim(stream));
  OK(copula_sample(stream, rows, layout, out.data(), out.size()));
  return out;
}

void matrices() {
  const Matrix by_row{{1, 2, 3}, {4, 5, 6}}, by_column(by_row, Layout::col_major);
  CHECK(by_row.rows() == 2 && by_row.dim() == 3 && by_row(1, 0) == 4 && by_column(0, 2) == 3);
  CHECK((by_row.values() == Numbers{1, 2, 3, 4, 5, 6} && by_column.values() == Numbers{1, 4, 2, 5, 3, 6}));
  CHECK(equal(View(by_column.values(), 3, Layout::col_major), by_row));
  CHECK(Matrix(View(by_column)).values() == by_column.values());
  CHECK(View(by_row.values()).rows() == 6 && Matrix().rows() == 0);
  THROWS(View(by_row.values(), 4), ARGUMENT, "6 values do not make whole rows of 4");
  THROWS(View(by_row.values(), 0), ARGUMENT, "rows of 0");
  THROWS((Matrix{{1, 2}, {3}}), ARGUMENT, "row 2 has length 1");
  THROWS(Matrix(SIZE_MAX / 2 + 1, 2), LIMIT, "overflow");
  THROWS(Matrix(View(nullptr, 2, 2)), NULL_POINTER, "NULL");
}

void options(const Table &data) {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale(), new Comma));
  Options built("a=1");
  built.set("b", 0.1 + 0.2).set("c", UINT64_MAX).set("d", true).set("e", "word").set("f", {20, -5});
  built.set("g", Words{"step", "linear(0,9)"}).set("h", std::vector<bool>{false, true}).set("i", {"x", "y"});
  std::locale::global(before);
  CHECK(built.c_str() == std::string("a=1 b=0.30000000000000004 c=18446744073709551615 d=yes e=word f=20,-5 "
                                     "g=step,linear(0,9) h=no,yes i=x,y"));
  CHECK((Model::fit(data, Options().set("k", {7.0, 1e5})).get("k") == Numbers{7, 272}));
  THROWS(Model::fit(data, std::string("k=5\0 window=2", 13)), ARGUMENT, "NUL at byte 4");
}

void the_numbers_of_c(const Table &data) {
  for (const char *fit : {"", "window=2 k=10"}) {
    copula_model *c_model;
    OK(copula_fit(data.data(), 272, 2, COPULA_ROW_MAJOR, fit, &c_model));
    copula_stream *c = c_stream(c_model);
    Stream stream(Model::fit(Matrix(data, Layout::col_major), fit), seed, id);  // outlives its model

    CHECK(stream.dim() == 2 && stream.sample(300).values() == c_rows(c, 300));
    const Matrix by_column = stream.sample(7, Layout::col_major);
    CHECK(by_column.layout() == Layout::col_major && by_column.values() == c_rows(c, 7, COPULA_COL_MAJOR));
    CHECK(stream.sample(0).rows() == 0 && stream.step() == c_rows(c, 1));
    std::array<double, 2> array;
    double plain[2], short_row[1];
    stream.step(array);
    THROWS(stream.step(short_row), BUFFER, "2");
    stream.step(plain);
    CHECK((Numbers{array[0], array[1], plain[0], plain[1]} == c_rows(c, 2)));

    const Matrix history{{4.5, 80}, {1.8, 54}, {2, 50}};
    stream.reset(Matrix(history, Layout::col_major));
    OK(copula_ts_reset(c, history.data(), 3, COPULA_ROW_MAJOR));
    CHECK(stream.sample(5).values() == c_rows(c, 5));
    stream.reset();
    OK(copula_ts_reset(c, nullptr, 0, COPULA_ROW_MAJOR));
    CHECK(stream.sample(5).values() == c_rows(c, 5));

    Numbers given{missing, 80}, expected(8);
    OK(copula_sample_given(c, given.data(), 2, 4, COPULA_COL_MAJOR, expected.data(), 8));
    const Matrix rows = stream.sample_given(given, 4, Layout::col_major);
    CHECK(rows.values() == expected && rows(3, 1) == 80);

    const Numbers lower{missing, 85}, upper{missing, missing};
    OK(copula_sample_between(c, lower.data(), upper.data(), 1, 4, COPULA_ROW_MAJOR, expected.data(), 8));
    CHECK(stream.sample_between(lower, upper, 4).values() == expected && expected[7] >= 85);
    const Matrix gaps{{missing, 80}, {2, missing}, {missing, missing}, {10, missing}};
    OK(copula_sample_between(c, gaps.data(), gaps.data(), 4, 4, COPULA_ROW_MAJOR, expected.data(), 8));
    CHECK(stream.sample_between(gaps, Matrix(gaps, Layout::col_major)).values() == expected);
    CHECK(!stream.warning().empty() && expected[6] == 10);
    CHECK(stream.step() == c_rows(c, 1) && stream.warning().empty());

    // These take over the C handles; the sanitizer checks that they free them.
    CHECK(Model(c_model).handle() == c_model && Stream(c).handle() == c);
  }
  const Model model = Model::fit(data);
  Stream balanced(c_stream(model.handle(), "draws=balanced"));
  CHECK(Stream(model, seed, id, "draws=balanced").sample(9).values() == c_rows(balanced.handle(), 9));
}

void queries(const Table &data) {
  const Model model = Model::fit(data, "window=2 k=5,9");
  char text[4096];
  CHECK((model.dim() == 2 && model.window() == 2 && model.get("k") == Numbers{5, 9}));
  OK(copula_model_describe(model.handle(), text, sizeof text, nullptr));
  CHECK(model.describe() == text);
  OK(copula_model_quantities(model.handle(), text, sizeof text, nullptr));
  std::string joined;
  for (const std::string &name : model.quantities()) {
    CHECK(!model.get(name).empty());
    joined += name + ' ';
  }
  CHECK(joined == std::string(text) + ' ');
  CHECK(Model::fit(data).warning().empty());
  CHECK(Model::fit(data, "window=3 k=100").warning().find("replay") != std::string::npos);
  CHECK(version() == std::string(copula_version()));
}

// Two equal columns in two cells: the density is 2 on the diagonal's squares and 0 off them.
void points() {
  const Model model = Model::fit(Matrix{{1, 1}, {2, 2}, {3, 3}, {4, 4}}, "k=2 marginals=none");
  for (const Layout layout : {Layout::row_major, Layout::col_major}) {
    const Matrix u(Matrix{{0.25, 0.25}, {0.25, 0.75}, {0.75, 0.875}}, layout);
    CHECK(near(model.cdf(u), {0.125, 0.25, 0.6875}) && near(model.pdf(u), {2, 0, 2}));
    CHECK(std::abs(model.log_pdf(u)[2] - std::log(2)) < 1e-12);
    const Matrix x = model.transform(u);
    CHECK(x.layout() == layout);
    CHECK(near(Matrix(x, Layout::row_major).values(), {0.25, 0.125, 0.25, 0.375, 0.75, 0.9375}, 1e-9));
  }
}

void storage(const Table &data, const fs::path &scratch) {
  const Model model = Model::fit(data, "window=2");
  const Bytes bytes = model.to_bytes();
  model.save(scratch / "m.model");
  std::ifstream file(scratch / "m.model", std::ios::binary);
  CHECK(bytes.size() > 4096);  // more than the wrapper's first try
  CHECK(bytes == Bytes(std::istreambuf_iterator<char>(file), {}));
  const Matrix expected = Stream(model, 3).sample(20);
  CHECK(equal(Stream(Model::load(scratch / "m.model"), 3).sample(20), expected));
  CHECK(equal(Stream(Model::from_bytes(bytes), 3).sample(20), expected));

  Stream stream(model, 3);
  stream.sample(8);
  CHECK(equal(Stream::from_bytes(model, stream.to_bytes()).sample(12), View(expected.data() + 16, 12, 2)));
  THROWS(Model::from_bytes(bytes.data(), bytes.size() - 1), FORMAT, "");
  THROWS(Model::load(scratch / "absent"), IO, "absent");
  THROWS(model.save(scratch / std::string("m\0x", 3)), ARGUMENT, "the path has a NUL");
}

void pwlcopula(const fs::path &scratch) {
  const fs::path folder = "tests/data/pwlcopula";
  const Model model = Model::pwl_import(folder / "packets.cop", folder / "packets.emp", "marginals=linear,step");
  model.pwl_export(scratch / "p.cop", scratch / "p.emp");
  const Matrix original(Table::read(folder / "packets.gen"));
  for (const Model &one : {model, Model::pwl_import(scratch / "p.cop", scratch / "p.emp", "marginals=linear,step")})
    CHECK(near(Stream(one, 7, 0, "engine=pwlcopula").sample(original.rows()).values(), original.values(), 1e-6));
}

void tables(const Table &data, const fs::path &scratch) {
  CHECK(data.rows() == 272 && data.dim() == 2 && data(1, 0) == 1.8 && data(1, 1) == 54);
  const Matrix numbers(Matrix{{0.1 + 0.2, -1e300}, {4, 5}, {6, 7}}, Layout::col_major);
  const fs::path path = scratch / fs::u8path("größe 数.csv");
  Table::write(path, numbers, {"Größe", "b, c"}, "format=semicolon");
  const Table read = Table::read(path);
  CHECK((equal(read, numbers) && read.names() == Words{"Größe", "b, c"}));
  CHECK(Table::read(path, "columns=2")(1, 0) == 5);
  Table::write(path, numbers);
  CHECK((Table::read(path).names() == Words{"V1", "V2"}));
  THROWS(Table::write(path, numbers, {"a"}), ARGUMENT, "names has length 1, but 2 is needed");
}

void labels_and_dates(const fs::path &scratch) {
  const fs::path path = scratch / "typed.csv";
  std::ofstream file(path);
  file << "kind,day,x\n";
  for (int i = 0; i < 20; i++) file << "\"a \"\"(1),\",31.12.2024,1\nb,01.01.2025,2\n";
  file.close();
  const Table table = Table::read(path, "text=convert");
  const Model model = Model::from_bytes(Model::fit(table, "model=trees").to_bytes());
  const std::vector<ColumnType> types = model.types();
  CHECK((types[0].labels == Words{"a \"(1),", "b"} && types[1].word == "time" && types[2].word == "number"));
  CHECK(table.types()[0].labels == types[0].labels && Model::create(2, "").types()[1].word == "number");

  const auto eve = std::chrono::system_clock::from_time_t(1735603200);
  Stream stream(model, 1);
  CHECK(types[1].time(stream.sample_given({types[0].value("b"), missing, missing}, 1)(0, 1)) == eve + std::chrono::hours(24));
  const Matrix rows = stream.sample_given({missing, types[1].value(eve), missing}, 1);
  CHECK(types[0].label(rows(0, 0)) == "a \"(1)," && types[0].label(missing).empty());
  THROWS(types[0].value("c"), DATA, "no label 'c'");
  THROWS(types[0].label(1.5), DATA, "has no label");
  THROWS(types[2].time(0), ARGUMENT, "not time");

  Table::write(path, rows, {}, Options("header=no").set("types", types));
  std::string line;
  CHECK(std::getline(std::ifstream(path), line) && line == "\"a \"\"(1),\",2024-12-31,1");
  Table::write(path, table);
  CHECK(equal(Table::read(path, "text=convert"), table) && compare(table, table).get("dim") == Numbers{3});
}

void reports() {
  const Matrix sample{{1, 10}, {2, 30}, {3, 20}, {6, 40}};
  const Matrix generated(Matrix{{2, 7}, {4, 6}, {6, 5}, {8, 4}, {10, 3}}, Layout::col_major);
  const Report report = compare(sample, generated, "lags=1");
  CHECK(near(report.get("mean_sample"), {3, 25}) && near(report.get("mean_generated"), {6, 5}));
  CHECK(near(report.get("kendall_generated"), {1, -1, -1, 1}) && report.get("lags") == Numbers{1});
  CHECK(report.quantities().size() > 10);
  for (const std::string &name : report.quantities()) CHECK(!report.get(name).empty());
  char text[4096];
  OK(copula_report_describe(report.handle(), text, sizeof text, nullptr));
  CHECK(report.describe() == text);
  THROWS(compare(sample, generated.values()), ARGUMENT, "generated has rows of length 1, but 2 is needed");
}

void failures(const Table &data) {
  try {
    Model::fit(data, "windw=2");
    CHECK(!"an unknown key was accepted");
  } catch (const Error &error) {
    const std::string message = copula_last_error();
    THROWS(Model::fit(Matrix{{1, 2}, {3, missing}}), DATA, "row 2, column 2");
    CHECK(error.name() == std::string("option") && error.what() == message);
  }
  Model model = Model::fit(data, "window=2");
  Stream stream(model, 1);
  THROWS(model.get("nothing"), UNSUPPORTED, "nothing");
  THROWS(model.get(std::string("k\0", 2)), ARGUMENT, "NUL");
  THROWS(model.cdf(Matrix{{0.5, 0.5}}), ARGUMENT, "u has rows of length 2, but 4 is needed");
  THROWS(model.transform(Matrix(2, 5)), ARGUMENT, "u has rows of length 5");
  THROWS(stream.reset(Matrix(2, 1)), ARGUMENT, "history has rows of length 1");
  THROWS(stream.reset(Matrix(0, 2)), ARGUMENT, "history");
  THROWS(stream.reset(View(nullptr, 1, 2)), NULL_POINTER, "history");
  THROWS(stream.sample_given({1}, 3), ARGUMENT, "given");
  THROWS(stream.sample_between(Matrix(2, 2), Matrix(3, 2)), ARGUMENT, "upper has 3");
  THROWS(stream.sample_between(Matrix(1, 3), Matrix(1, 2)), ARGUMENT, "lower");
  THROWS(stream.sample(SIZE_MAX / 2 + 1), LIMIT, "overflow");

  // No failure has moved the stream. What was moved from throws.
  Stream moved = std::move(stream);
  const Model kept = std::move(model);
  CHECK(moved.step() == Stream(kept, 1).step());
  THROWS(stream.step(), NULL_POINTER, "stream");
  THROWS(stream.sample(2), NULL_POINTER, "stream");
  THROWS(model.cdf(Matrix(1, 4)), NULL_POINTER, "model");
  THROWS(Stream(model, 1), NULL_POINTER, "model");
  stream = Stream(kept, 2);
  moved = std::move(stream);
  CHECK(moved.step() == Stream(kept, 2).step());
}

void threads(const Table &data) {
  const Model model = Model::fit(data, "window=2");
  std::array<Matrix, 4> results;
  std::vector<std::thread> workers;
  for (std::size_t i = 0; i < results.size(); i++)
    workers.emplace_back([model, i, &results] {
      const std::string name = "absent" + std::to_string(i);
      for (int round = 0; round < 50; round++) THROWS(model.get(name), UNSUPPORTED, name.c_str());
      results[i] = Stream(model, 1, i).sample(1000);
    });
  for (std::thread &worker : workers) worker.join();
  for (std::size_t i = 0; i < results.size(); i++) CHECK(equal(results[i], Stream(model, 1, i).sample(1000)));
  CHECK(!equal(results[0], results[1]));
}

void steps(const Table &data) {
  const Model model = Model::fit(data, "window=2");
  const Matrix expected = Stream(model, 5).sample(1000);
  copula::Steps buffered(Stream(model, 5));
  Stream unlocked(model, 5, 0, "lock=off");
  for (std::size_t row = 0; row < expected.rows(); row++) {
    if (row == 300) unlocked = Stream::from_bytes(model, unlocked.to_bytes());
    const double *next = buffered.next();
    CHECK(next[0] == expected(row, 0) && next[1] == expected(row, 1));
    CHECK(unlocked.step() == Numbers(next, next + 2));
  }
  copula::Steps ending(Stream(Model::create(1, "model=brownian", {1.0, 2.0, 3.0}), 5));
  int rows = 0;
  try {
    for (; rows < 9; rows++) ending.next();
  } catch (const copula::Error &) {
  }
  CHECK(rows == 3);
}

void created() {
  THROWS(Model::create(2, "model=nothing"), OPTION, "nothing");
  const Model clayton = Model::create(2, Options("model=clayton").set("theta", 2));
  CHECK(near(clayton.cdf(Matrix{{0.5, 0.5}}), {1 / std::sqrt(7.0)}, 1e-9));
  CHECK(clayton.kind() == "clayton");

  const Matrix rho{{1, 0.5, 0.2}, {0.5, 1, -0.1}, {0.2, -0.1, 1}};
  const char *gaussian = "model=gaussian marginals=normal(0,1),gamma(2,1),poisson(4)";
  copula_model *c_model;
  OK(copula_create(3, gaussian, rho.data(), rho.size(), &c_model));
  const Model model = Model::create(3, gaussian, rho);
  CHECK(near(model.get("rho"), rho.values()) && model.to_bytes() == Model(c_model).to_bytes());

  const char *ngar = "model=ngar window=3 noise=normal(0,1)";
  CHECK(near(Model::create(1, ngar, {0.4, 0.2}).get("coefficients"), {0.4, 0.2}));
  CHECK(near(Model::create(1, ngar, Numbers{0.4, 0.2}).get("coefficients"), {0.4, 0.2}));
  // A matrix that is not symmetric shows the order in which it reaches C.
  const Matrix by_column(Matrix{{0.5, 0.1}, {-0.2, 0.3}}, Layout::col_major);
  const Model pair = Model::create(2, "model=ngar window=2 noise=normal(0,1)", by_column);
  CHECK(near(pair.get("coefficients"), {0.5, 0.1, -0.2, 0.3}));
  const auto axes = Model::create(1, ngar, {0.4, 0.2}).shape("coefficients");
  CHECK(axes.size() == 2 && axes[0].over == COPULA_AXIS_COLUMNS && axes[1].length == 2 && pair.shape("dim").empty());
  CHECK(compare(rho, rho).shape("mean_sample").at(0).length == 3);
}

bool has(const std::string &text, const char *words) { return text.find(words) != std::string::npos; }

void names(const Table &data, const fs::path &scratch) {
  CHECK(Model::fit(data).names() == data.names());
  CHECK((Model::fit(data, "names=a,b").names() == Words{"a", "b"}));
  THROWS(Model::fit(data, "k=2 window"), OPTION, "at character 11");
  CHECK((Model::fit(Matrix(data)).names() == Words{"", ""}));
  const std::string summary = compare(data, Stream(Model::fit(data), 1).sample(5000)).summary();
  CHECK(has(summary, "verdict: off") && has(summary, "autocorrelation waiting, lag 1"));
  const Model series = Model::fit(data, "window=2");
  CHECK(compare(series, data, 5, 6, "rows=300").describe() == compare(data, Stream(series, 5, 6).sample(300)).describe());
  THROWS(compare(series, Matrix(9, 3)), ARGUMENT, "data has rows of length 3");
  std::ofstream(scratch / "days.csv") << "day,\"disk 5\"\"\"\nMon,1\nTue,2\n";
  const Table days = Table::read(scratch / "days.csv", "text=skip");
  CHECK(has(days.warning(), "no numbers: day") && Model::fit(days).names() == Words{"disk 5\""});
  CHECK(column_label({"a", "b c"}, 1) == "\"b c\"" && column_label({"a", "a"}, 1) == "2");
  set_language("matlab");
  THROWS(Model::fit(Matrix{{1}, {NAN}}), DATA, "pass 'missing', 'drop'");
  set_language("c");
  CHECK(respell("pass missing=drop", "r") == "pass missing = \"drop\"");

  Stream stream(Model::fit(data, "model=gaussian window=2 period=4"), 1);
  stream.sample(7);
  CHECK(stream.time() == 7);
}

void watching(const Table &data) {
  std::string heard;
  {
    const Watch outer([&](const char *stage) { return heard = stage, false; });
    {
      const Watch inner([](const char *) -> bool { throw 1; });
      THROWS(Model::fit(data), INTERRUPTED, "interrupted");
    }
    Model::fit(data, "window=2");
    CHECK(heard == "checking the model");
  }
  heard.clear();
  Model::fit(data, "model=auto");
  CHECK(heard.empty());
}

}  // namespace

int main(int argc, char **argv) {
  CHECK(argc == 2);
  const Table data = Table::read("data/faithful.csv");
  matrices();
  options(data);
  the_numbers_of_c(data);
  queries(data);
  points();
  storage(data, argv[1]);
  pwlcopula(argv[1]);
  tables(data, argv[1]);
  labels_and_dates(argv[1]);
  reports();
  failures(data);
  threads(data);
  steps(data);
  created();
  names(data, argv[1]);
  watching(data);
  puts("wrapper: ok");
}
