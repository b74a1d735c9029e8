// copulagen for C++17: owning classes and exceptions over copula.h, which documents each call.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef COPULA_HPP
#define COPULA_HPP

// Visual C++ tells its standard by a macro of its own.
#if __cplusplus < 201703L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
#error "copula.hpp needs C++17; copula.h works with older standards"
#endif

#include <charconv>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "copula.h"

namespace copula {

/// A failed call. what() names the cause and the place.
class Error : public std::runtime_error {
 public:
  Error(copula_status status, const std::string &message) : std::runtime_error(message), status_(status) {}
  /// One of the COPULA_ERROR_ codes.
  copula_status status() const noexcept { return status_; }
  /// The status as one word, such as "option".
  const char *name() const noexcept { return copula_status_name(status_); }

 private:
  copula_status status_;
};

/// Throws if a call of the C API has failed.
inline void check(copula_status status) {
  if (status != COPULA_OK) throw Error(status, copula_last_error());
}

/// The library's version, "major.minor.patch".
inline const char *version() noexcept { return copula_version(); }

/// How a matrix lies in memory. Rows are always observations.
enum class Layout : copula_layout { row_major = COPULA_ROW_MAJOR, col_major = COPULA_COL_MAJOR };

/// A saved model or a checkpoint.
using Bytes = std::vector<unsigned char>;

/// One index of a quantity. `over` is one of the COPULA_AXIS_ constants.
struct Axis {
  std::size_t length, over;
};

/// What a column's numbers stand for: an entry of the option `types`.
struct ColumnType {
  /// The clock on the wall, which formats as that if it is taken for UTC.
  using Time = std::chrono::time_point<std::chrono::system_clock, std::chrono::duration<double>>;

  /// "number", "category", "ordered", "time" or "date".
  std::string word = "number";
  /// Those of the codes 1, 2, ..., if it has any.
  std::vector<std::string> labels;

  /// The label of a value; "" for NaN.
  std::string label(double value) const {
    if (value != value) return "";
    const std::size_t code = value >= 1 && value <= static_cast<double>(labels.size()) ? static_cast<std::size_t>(value) : 0;
    if (code == 0 || static_cast<double>(code) != value) throw Error(COPULA_ERROR_DATA, std::to_string(value) + " has no label");
    return labels[code - 1];
  }
  /// The time of a value.
  Time time(double value) const { return Time(Time::duration(value * seconds())); }
  /// The value of a label or a time, as a given value or a bound needs it.
  double value(std::string_view text) const {
    for (std::size_t index = 0; index < labels.size(); index++)
      if (labels[index] == text) return static_cast<double>(index + 1);
    throw Error(COPULA_ERROR_DATA, "the column has no label '" + std::string(text) + "'");
  }
  double value(Time when) const { return when.time_since_epoch().count() / seconds(); }

 private:
  double seconds() const {
    if (word != "time" && word != "date") throw Error(COPULA_ERROR_ARGUMENT, "the column's type is " + word + ", not time");
    return word == "date" ? 86400 : 1;
  }
};

namespace detail {

inline copula_layout raw(Layout layout) noexcept { return static_cast<copula_layout>(layout); }

// C would take a NUL for the end, and quietly drop the rest.
inline const char *c_string(const std::string &text, const char *what) {
  const std::size_t nul = text.find('\0');
  if (nul == std::string::npos) return text.c_str();
  throw Error(COPULA_ERROR_ARGUMENT, std::string(what) + " has a NUL at byte " + std::to_string(nul + 1));
}

inline std::vector<const char *> c_strings(const std::vector<std::string> &names) {
  std::vector<const char *> pointers;
  for (const std::string &name : names) pointers.push_back(c_string(name, "a name"));
  return pointers;
}

// The library takes a path's own bytes on Unix, and UTF-8 on Windows, whose paths are wide.
inline std::string path_text(const std::filesystem::path &path) {
#ifdef _WIN32
  const auto bytes = path.u8string();
#else
  const std::string &bytes = path.native();
#endif
  return c_string(std::string(bytes.begin(), bytes.end()), "the path");
}

inline std::size_t element_count(std::size_t rows, std::size_t dim) {
  if (dim == 0 || rows <= std::vector<double>().max_size() / dim) return rows * dim;
  throw Error(COPULA_ERROR_LIMIT,
              std::to_string(rows) + " rows of " + std::to_string(dim) + " values overflow the address space");
}

inline std::size_t offset(std::size_t row, std::size_t column, std::size_t rows, std::size_t dim,
                          Layout layout) noexcept {
  return layout == Layout::row_major ? row * dim + column : column * rows + row;
}

// Runs a function that ends in (out, out_len, needed). Most answers fit at the first try, and so
// are computed only once.
template <class T, class Function, class... Arguments>
std::vector<T> ask(Function function, Arguments... arguments) {
  std::vector<T> out(4096);
  std::size_t needed = 0;
  for (;;) {
    const copula_status status = function(arguments..., out.data(), out.size(), &needed);
    const bool too_short = status == COPULA_ERROR_BUFFER && needed > out.size();
    if (!too_short) check(status);
    out.resize(needed);
    if (!too_short) break;
  }
  out.shrink_to_fit();
  return out;
}

template <class Function, class... Arguments>
std::string ask_text(Function function, Arguments... arguments) {
  return ask<char>(function, arguments...).data();
}

template <class Function, class Handle>
std::vector<Axis> ask_shape(Function function, Handle handle, const std::string &name) {
  const auto numbers = ask<std::size_t>(function, handle, c_string(name, "the name"));
  std::vector<Axis> axes;
  for (std::size_t i = 0; i < numbers.size(); i += 2) axes.push_back({numbers[i], numbers[i + 1]});
  return axes;
}

inline std::vector<std::string> words(const std::string &text) {
  std::vector<std::string> found;
  for (std::size_t start = 0; start < text.size(); start += found.back().size() + 1)
    found.push_back(text.substr(start, text.find(' ', start) - start));
  return found;
}

// The entries of the option that the library gives, in which every label has quotes.
inline std::vector<ColumnType> types_in(const std::string &option, std::size_t dim) {
  std::vector<ColumnType> types(dim);
  std::size_t at = option.find('=');
  for (std::size_t column = 0; column < dim && at < option.size(); column++) {
    const std::size_t start = at + 1;
    at = option.find_first_of(",(", start);
    types[column].word = option.substr(start, at - start);
    if (at == std::string::npos || option[at] == ',') continue;
    while (option[at++] != ')') {
      std::string label;
      for (bool first = true; option[at] == '"'; first = false) {
        const std::size_t end = option.find('"', at + 1);
        label += (first ? "" : "\"") + option.substr(at + 1, end - at - 1);
        at = end + 1;
      }
      types[column].labels.push_back(std::move(label));
    }
  }
  return types;
}

inline std::string type_text(const ColumnType &type) {
  std::string text = type.word;
  for (const std::string &label : type.labels) {
    text += &label == type.labels.data() ? "(\"" : ",\"";
    for (const char c : label) text.append(c == '"' ? 2 : 1, c);
    text += '"';
  }
  return type.labels.empty() ? text : text + ')';
}

// Runs a function whose last argument receives a new handle.
template <class Handle, class Function, class... Arguments>
Handle *make(Function function, Arguments... arguments) {
  Handle *handle = nullptr;
  check(function(arguments..., &handle));
  return handle;
}

}  // namespace detail

/// A message of the library's, with its options spelled as the arguments of "r" or "matlab".
inline std::string respell(const std::string &text, const std::string &language) {
  return detail::ask_text(copula_respell, detail::c_string(text, "the text"), detail::c_string(language, "the language"));
}

/// From now on this thread's messages come spelled for "r" or "matlab", or as at first for "c".
inline void set_language(const std::string &language) { check(copula_language(detail::c_string(language, "the language"))); }

/// What messages call a column, counted from 0, among those with these names.
inline std::string column_label(const std::vector<std::string> &names, std::size_t column) {
  return detail::ask_text(copula_column_label, detail::c_strings(names).data(), names.size(), column);
}

/// While it lives, this thread's long calls tell `watcher` their stage, as copula_watch describes. If that
/// returns true or throws, the call throws COPULA_ERROR_INTERRUPTED.
class Watch {
 public:
  explicit Watch(std::function<bool(const char *stage)> watcher)
      : watcher_(std::move(watcher)), outer_(std::exchange(innermost(), this)) {
    copula_watch(tell, this);
  }
  Watch(const Watch &) = delete;
  Watch &operator=(const Watch &) = delete;
  ~Watch() {
    innermost() = outer_;
    copula_watch(outer_ ? tell : nullptr, outer_);
  }

 private:
  static Watch *&innermost() noexcept {
    static thread_local Watch *watch = nullptr;
    return watch;
  }
  static int tell(void *self, const char *stage) noexcept {
    try {
      return static_cast<Watch *>(self)->watcher_(stage);
    } catch (...) {
      return 1;
    }
  }

  std::function<bool(const char *)> watcher_;
  Watch *outer_;
};

/// An option string, given whole or built up: Options("window=2").set("k", {20, 50}).
class Options {
 public:
  Options() = default;
  Options(const char *text) : text_(text ? text : "") {}
  Options(std::string text) : text_(std::move(text)) {}
  Options(std::string_view text) : text_(text) {}

  /// Adds a number, a word, a bool, a ColumnType or a container of them. Numbers keep every digit, in any locale.
  template <class Value>
  Options &set(std::string_view key, const Value &value) {
    text_ += (text_.empty() ? "" : " ") + std::string(key) + '=' + format(value);
    return *this;
  }
  template <class Value>
  Options &set(std::string_view key, std::initializer_list<Value> values) {
    return set(key, std::vector<Value>(values));
  }

  const char *c_str() const { return detail::c_string(text_, "the option string"); }

 private:
  template <class Value>
  static std::string format(const Value &value) {
    static_assert(!std::is_same_v<Value, char>, "pass a word as a string, not a char");
    if constexpr (std::is_same_v<Value, bool>) {
      return value ? "yes" : "no";
    } else if constexpr (std::is_same_v<Value, ColumnType>) {
      return detail::type_text(value);
    } else if constexpr (std::is_arithmetic_v<Value>) {
      char digits[64];
      return std::string(digits, std::to_chars(digits, digits + sizeof digits, value).ptr);
    } else if constexpr (std::is_convertible_v<const Value &, std::string_view>) {
      return std::string(std::string_view(value));
    } else {
      std::string list;
      // Not auto: on macOS the items of a vector<bool> are proxies.
      using Item = typename std::iterator_traits<decltype(std::begin(value))>::value_type;
      for (const auto &item : value) list += ',' + format<Item>(item);
      return list.erase(0, 1);
    }
  }

  std::string text_;
};

/// A borrowed matrix. Like a std::string_view, it must not outlive its numbers.
class View {
 public:
  View(const double *data, std::size_t rows, std::size_t dim, Layout layout = Layout::row_major) noexcept
      : data_(data), rows_(rows), dim_(dim), layout_(layout) {}
  /// A vector as rows of `dim` values; by itself, as one column.
  View(const std::vector<double> &values, std::size_t dim = 1, Layout layout = Layout::row_major)
      : View(values.data(), dim ? values.size() / dim : 0, dim, layout) {
    if (dim == 0 || values.size() % dim != 0)
      throw Error(COPULA_ERROR_ARGUMENT,
                  std::to_string(values.size()) + " values do not make whole rows of " + std::to_string(dim));
  }

  const double *data() const noexcept { return data_; }
  std::size_t rows() const noexcept { return rows_; }
  std::size_t dim() const noexcept { return dim_; }
  Layout layout() const noexcept { return layout_; }
  /// Counted from 0, and not checked.
  double operator()(std::size_t row, std::size_t column) const noexcept {
    return data_[detail::offset(row, column, rows_, dim_, layout_)];
  }
  /// The options, with the columns' names and types as defaults if this views a Table.
  Options named(const Options &options) const {
    if (!table_) return options;
    return "defaults(" + detail::ask_text(copula_table_names, table_) + ')' + typed(options).c_str();
  }

 private:
  friend class Table;

  Options typed(const Options &options) const {
    if (!table_) return options;
    return "defaults(" + detail::ask_text(copula_table_types, table_) + ')' + options.c_str();
  }

  const double *data_;
  std::size_t rows_, dim_;
  Layout layout_;
  const copula_table *table_ = nullptr;
};

/// A matrix that owns its numbers.
class Matrix {
 public:
  Matrix() = default;
  /// Zeros.
  Matrix(std::size_t rows, std::size_t dim, Layout layout = Layout::row_major)
      : values_(detail::element_count(rows, dim)), dim_(dim), layout_(layout) {}
  /// Row by row: Matrix{{1, 0.5}, {0.5, 1}}.
  Matrix(std::initializer_list<std::initializer_list<double>> rows) : dim_(rows.size() ? rows.begin()->size() : 0) {
    std::size_t number = 0;
    for (const auto &row : rows) {
      number++;
      if (row.size() != dim_)
        throw Error(COPULA_ERROR_ARGUMENT, "row " + std::to_string(number) + " has length " +
                                               std::to_string(row.size()) + ", but row 1 has " + std::to_string(dim_));
      values_.insert(values_.end(), row);
    }
  }
  /// A copy, in the source's layout or the given one.
  explicit Matrix(View source) : Matrix(source, source.layout()) {}
  Matrix(View source, Layout layout) : Matrix(source.rows(), source.dim(), layout) {
    if (size() != 0 && !source.data()) throw Error(COPULA_ERROR_NULL_POINTER, "the matrix to copy is NULL");
    for (std::size_t row = 0, count = rows(); row < count; row++)
      for (std::size_t column = 0; column < dim_; column++) (*this)(row, column) = source(row, column);
  }

  double *data() noexcept { return values_.data(); }
  const double *data() const noexcept { return values_.data(); }
  std::size_t size() const noexcept { return values_.size(); }
  std::size_t rows() const noexcept { return dim_ ? size() / dim_ : 0; }
  std::size_t dim() const noexcept { return dim_; }
  Layout layout() const noexcept { return layout_; }
  /// All numbers, in the order of the layout.
  const std::vector<double> &values() const & noexcept { return values_; }
  std::vector<double> values() && noexcept { return std::move(values_); }
  /// Counted from 0, and not checked.
  double &operator()(std::size_t row, std::size_t column) noexcept {
    return values_[detail::offset(row, column, rows(), dim_, layout_)];
  }
  double operator()(std::size_t row, std::size_t column) const noexcept { return View(*this)(row, column); }
  operator View() const noexcept { return {data(), rows(), dim_, layout_}; }

 private:
  std::vector<double> values_;
  std::size_t dim_ = 0;
  Layout layout_ = Layout::row_major;
};

namespace detail {

// C takes the width of these matrices from the model, so it cannot see a wrong one.
inline void check_width(View matrix, std::size_t width, const char *what) {
  // A width of 0 is that of a handle that was moved from, which C reports.
  if (width == 0 || matrix.dim() == width) return;
  throw Error(COPULA_ERROR_ARGUMENT, std::string(what) + " has rows of length " + std::to_string(matrix.dim()) +
                                         ", but " + std::to_string(width) + " is needed");
}

}  // namespace detail

/// A model. It never changes: copies are cheap, and any number of threads may share one.
class Model {
 public:
  /// Takes over a handle from the C API.
  explicit Model(copula_model *owned) : handle_(owned, copula_model_free) {}

  /// Learns a model from observations; a Table brings its names and types. See warning() before trusting it.
  static Model fit(View data, const Options &options = {}) {
    return make(copula_fit, data.data(), data.rows(), data.dim(), detail::raw(data.layout()),
                data.named(options).c_str());
  }
  /// Makes a model from parameters. `values` is a vector, or a matrix in either layout.
  static Model create(std::size_t dim, const Options &options, View values) {
    const Matrix by_row(values, Layout::row_major);
    return make(copula_create, dim, options.c_str(), by_row.data(), by_row.size());
  }
  static Model create(std::size_t dim, const Options &options, std::initializer_list<double> values = {}) {
    return create(dim, options, View(values.begin(), values.size(), 1));
  }
  static Model load(const std::filesystem::path &path) {
    return make(copula_model_load, detail::path_text(path).c_str());
  }
  static Model from_bytes(const void *bytes, std::size_t len) { return make(copula_model_from_bytes, bytes, len); }
  static Model from_bytes(const Bytes &bytes) { return from_bytes(bytes.data(), bytes.size()); }
  /// Opens the files that pwlCopula saved.
  static Model pwl_import(const std::filesystem::path &cop, const std::filesystem::path &emp,
                          const Options &options = {}) {
    return make(copula_pwl_import, detail::path_text(cop).c_str(), detail::path_text(emp).c_str(), options.c_str());
  }

  void save(const std::filesystem::path &path) const {
    check(copula_model_save(handle(), detail::path_text(path).c_str()));
  }
  Bytes to_bytes() const { return detail::ask<unsigned char>(copula_model_to_bytes, handle()); }
  void pwl_export(const std::filesystem::path &cop, const std::filesystem::path &emp) const {
    check(copula_pwl_export(handle(), detail::path_text(cop).c_str(), detail::path_text(emp).c_str()));
  }

  /// The word of the option `model`; after auto or best, for the one chosen.
  std::string kind() const { return detail::ask_text(copula_model_kind, handle()); }
  /// The number of values in a generated row.
  std::size_t dim() const noexcept { return copula_model_dim(handle()); }
  /// 1 for vectors; m for a series that remembers m - 1 rows.
  std::size_t window() const noexcept { return copula_model_window(handle()); }
  /// One for each column; "" where it has none.
  std::vector<std::string> names() const {
    std::vector<std::string> found;
    for (std::size_t column = 0; column < dim(); column++)
      found.push_back(detail::ask_text(copula_model_name, handle(), column));
    return found;
  }
  /// One for each column; "number" where it has none.
  std::vector<ColumnType> types() const { return detail::types_in(detail::ask_text(copula_model_types, handle()), dim()); }
  /// Numbers about the model by name; matrices come row-major.
  std::vector<double> get(const std::string &name) const {
    return detail::ask<double>(copula_model_get, handle(), detail::c_string(name, "the name"));
  }
  /// The axes of what get() gives; the last runs fastest.
  std::vector<Axis> shape(const std::string &name) const { return detail::ask_shape(copula_model_shape, handle(), name); }
  /// The names that get() answers.
  std::vector<std::string> quantities() const {
    return detail::words(detail::ask_text(copula_model_quantities, handle()));
  }
  std::string describe() const { return detail::ask_text(copula_model_describe, handle()); }
  /// What a user should know before trusting the output, or "".
  std::string warning() const { return detail::ask_text(copula_model_warning, handle()); }

  /// Turns rows of dim * window independent uniforms into data units, in the layout of `u`.
  Matrix transform(View u) const {
    detail::check_width(u, dim() * window(), "u");
    Matrix out(u.rows(), u.dim(), u.layout());
    check(copula_transform(handle(), u.data(), u.rows(), detail::raw(u.layout()), out.data(), out.size()));
    return out;
  }
  /// The copula at rows of dim * window values in [0, 1]; one result for each row.
  std::vector<double> cdf(View u) const { return at_points(copula_cdf, u); }
  std::vector<double> pdf(View u) const { return at_points(copula_pdf, u); }
  std::vector<double> log_pdf(View u) const { return at_points(copula_log_pdf, u); }

  /// For calls of the C API. The model still owns it.
  const copula_model *handle() const noexcept { return handle_.get(); }

 private:
  template <class Function, class... Arguments>
  static Model make(Function function, Arguments... arguments) {
    return Model(detail::make<copula_model>(function, arguments...));
  }
  std::vector<double> at_points(decltype(copula_cdf) *function, View u) const {
    detail::check_width(u, dim() * window(), "u");
    std::vector<double> out(detail::element_count(u.rows(), 1));
    check(function(handle(), u.data(), u.rows(), detail::raw(u.layout()), out.data(), out.size()));
    return out;
  }

  std::shared_ptr<copula_model> handle_;
};

/// Random state and series position. It may outlive its model. It can be moved but not copied,
/// so that no two streams give the same numbers by accident.
class Stream {
 public:
  /// Takes over a handle from the C API.
  explicit Stream(copula_stream *owned) noexcept : handle_(owned) {}
  /// Different ids give independent streams from one seed.
  Stream(const Model &model, std::uint64_t seed, std::uint64_t stream_id = 0, const Options &options = {})
      : Stream(detail::make<copula_stream>(copula_stream_new, model.handle(), seed, stream_id, options.c_str())) {}

  /// Goes on from a checkpoint with identical values.
  static Stream from_bytes(const Model &model, const void *bytes, std::size_t len) {
    return Stream(detail::make<copula_stream>(copula_stream_from_bytes, model.handle(), bytes, len));
  }
  static Stream from_bytes(const Model &model, const Bytes &bytes) {
    return from_bytes(model, bytes.data(), bytes.size());
  }
  /// A checkpoint, without the model.
  Bytes to_bytes() const { return detail::ask<unsigned char>(copula_stream_to_bytes, handle()); }

  /// The number of values in a row.
  std::size_t dim() const noexcept { return copula_stream_dim(handle()); }

  /// For a model with a period, the time of the next row.
  std::uint64_t time() const {
    std::uint64_t rows = 0;
    check(copula_stream_time(handle(), &rows));
    return rows;
  }

  /// The next rows: independent vectors, or consecutive steps of a series.
  Matrix sample(std::size_t rows, Layout layout = Layout::row_major) {
    Matrix out(rows, dim(), layout);
    sample(rows, layout, out.data(), out.size());
    return out;
  }
  void sample(std::size_t rows, Layout layout, double *out, std::size_t out_len) {
    check(copula_sample(handle(), rows, detail::raw(layout), out, out_len));
  }

  /// The next rows, with each column fixed whose entry in `given` is not NaN.
  Matrix sample_given(const std::vector<double> &given, std::size_t rows, Layout layout = Layout::row_major) {
    Matrix out(rows, dim(), layout);
    sample_given(given, rows, layout, out.data(), out.size());
    return out;
  }
  void sample_given(const std::vector<double> &given, std::size_t rows, Layout layout, double *out,
                    std::size_t out_len) {
    check(copula_sample_given(handle(), given.data(), given.size(), rows, detail::raw(layout), out, out_len));
  }

  /// The next rows, given that each value lies within its bounds. Equal bounds fix a value, and
  /// NaN leaves a side open. The bounds have 1 row for all, or `rows` rows.
  Matrix sample_between(View lower, View upper, std::size_t rows, Layout layout = Layout::row_major) {
    Matrix out(rows, dim(), layout);
    sample_between(lower, upper, rows, layout, out.data(), out.size());
    return out;
  }
  /// A row for each row of the bounds, in the layout of `lower`.
  Matrix sample_between(View lower, View upper) {
    return sample_between(lower, upper, lower.dim() == dim() ? lower.rows() : 1, lower.layout());
  }
  void sample_between(View lower, View upper, std::size_t rows, Layout layout, double *out, std::size_t out_len) {
    Matrix copies[2];
    lower = as_bounds(lower, layout, "lower", copies[0]);
    upper = as_bounds(upper, layout, "upper", copies[1]);
    if (lower.rows() != upper.rows())
      throw Error(COPULA_ERROR_ARGUMENT,
                  "lower has " + std::to_string(lower.rows()) + " rows, but upper has " + std::to_string(upper.rows()));
    check(copula_sample_between(handle(), lower.data(), upper.data(), lower.rows(), rows, detail::raw(layout), out,
                                out_len));
  }

  /// What to know before trusting the last call that drew rows or reset the series, or "".
  std::string warning() const { return detail::ask_text(copula_stream_warning, handle()); }

  /// The next row.
  std::vector<double> step() {
    std::vector<double> row(dim());
    step(row);
    return row;
  }
  /// The next row, into an array, vector or span of at least dim doubles. Allocates nothing.
  template <class Row>
  void step(Row &row) {
    step(std::data(row), std::size(row));
  }
  void step(double *out, std::size_t out_len) { check(copula_ts_step(handle(), out, out_len)); }

  /// Starts a series afresh.
  void reset() { check(copula_ts_reset(handle(), nullptr, 0, COPULA_ROW_MAJOR)); }
  /// Starts a series anew after `history`, oldest row first.
  void reset(View history) {
    detail::check_width(history, dim(), "history");
    // To C, NULL means a fresh start, and an empty vector's data may be NULL.
    const double nothing = 0;
    if (!history.data() && history.rows() != 0) throw Error(COPULA_ERROR_NULL_POINTER, "history is NULL");
    check(copula_ts_reset(handle(), history.data() ? history.data() : &nothing, history.rows(),
                          detail::raw(history.layout())));
  }

  /// For calls of the C API. The stream still owns it.
  copula_stream *handle() noexcept { return handle_.get(); }
  const copula_stream *handle() const noexcept { return handle_.get(); }

 private:
  // A plain vector of dim values is one row. Bounds in the other layout go through `copy`.
  View as_bounds(View bounds, Layout layout, const char *name, Matrix &copy) const {
    if (bounds.dim() == 1 && bounds.rows() == dim()) return View(bounds.data(), 1, dim(), layout);
    detail::check_width(bounds, dim(), name);
    if (bounds.layout() == layout) return bounds;
    copy = Matrix(bounds, layout);
    return copy;
  }

  struct Free {
    void operator()(copula_stream *stream) const noexcept { copula_stream_free(stream); }
  };
  std::unique_ptr<copula_stream, Free> handle_;
};

/// A stream for an inner loop: it fetches rows in bulk and hands them out inline. They are the
/// rows that `step` would give. It reads ahead, so it offers no checkpoint, history or given value.
class Steps {
 public:
  explicit Steps(Stream stream) : stream_(std::move(stream)), dim_(stream_.dim()), rows_(batch * dim_) {}

  std::size_t dim() const noexcept { return dim_; }

  /// The next row's dim values, which last until the next call.
  const double *next() {
    if (used_ == filled_) refill();
    used_ += dim_;
    return rows_.data() + (used_ - dim_);
  }

 private:
  static constexpr std::size_t batch = 256;

  void refill() {
    // A series that ends within the batch goes by single rows, so that it throws where it ends.
    const bool whole = copula_sample(stream_.handle(), batch, COPULA_ROW_MAJOR, rows_.data(), rows_.size()) == COPULA_OK;
    if (!whole) stream_.step(rows_.data(), dim_);
    filled_ = whole ? rows_.size() : dim_;
    used_ = 0;
  }

  Stream stream_;
  std::size_t dim_, used_ = 0, filled_ = 0;
  std::vector<double> rows_;
};

/// Numbers read from a file. It never changes, and copies are cheap.
class Table {
 public:
  /// Takes over a handle from the C API.
  explicit Table(copula_table *owned) : handle_(owned, copula_table_free) {}

  /// Reads CSV, TSV, white-space columns or a pwlCopula sample. A missing value becomes NaN.
  static Table read(const std::filesystem::path &path, const Options &options = {}) {
    return Table(detail::make<copula_table>(copula_table_read, detail::path_text(path).c_str(), options.c_str()));
  }
  /// Writes a table that reads back exactly. `names` is empty or has one for each column. The option
  /// `types`, which a Table brings, gives labels and dates.
  static void write(const std::filesystem::path &path, View data, const std::vector<std::string> &names = {},
                    const Options &options = {}) {
    if (!names.empty() && names.size() != data.dim())
      throw Error(COPULA_ERROR_ARGUMENT, "names has length " + std::to_string(names.size()) + ", but " +
                                             std::to_string(data.dim()) + " is needed");
    const auto pointers = detail::c_strings(names);
    check(copula_table_write(detail::path_text(path).c_str(), data.data(), data.rows(), data.dim(),
                             detail::raw(data.layout()), names.empty() ? nullptr : pointers.data(),
                             data.typed(options).c_str()));
  }

  std::size_t rows() const noexcept { return copula_table_rows(handle()); }
  std::size_t dim() const noexcept { return copula_table_dim(handle()); }
  /// Row-major.
  const double *data() const noexcept { return copula_table_data(handle()); }
  /// One for each column; "" where it has none.
  std::vector<std::string> names() const {
    std::vector<std::string> found;
    for (std::size_t column = 0; column < dim(); column++) found.emplace_back(copula_table_name(handle(), column));
    return found;
  }
  /// One for each column; "number" unless it was read with text=convert.
  std::vector<ColumnType> types() const { return detail::types_in(detail::ask_text(copula_table_types, handle()), dim()); }
  /// Counted from 0, and not checked.
  double operator()(std::size_t row, std::size_t column) const noexcept { return data()[row * dim() + column]; }
  operator View() const noexcept {
    View view(data(), rows(), dim());
    view.table_ = handle();
    return view;
  }
  /// Which columns were left out, and which were read as labels though they hold numbers, or "".
  std::string warning() const { return detail::ask_text(copula_table_warning, handle()); }

  /// For calls of the C API. The table still owns it.
  const copula_table *handle() const noexcept { return handle_.get(); }

 private:
  std::shared_ptr<copula_table> handle_;
};

/// A comparison of two samples. It never changes, and copies are cheap.
class Report {
 public:
  /// Takes over a handle from the C API.
  explicit Report(copula_report *owned) : handle_(owned, copula_report_free) {}

  /// A statistic by name; matrices come row-major.
  std::vector<double> get(const std::string &name) const {
    return detail::ask<double>(copula_report_get, handle(), detail::c_string(name, "the name"));
  }
  /// The axes of what get() gives; the last runs fastest.
  std::vector<Axis> shape(const std::string &name) const { return detail::ask_shape(copula_report_shape, handle(), name); }
  /// The names that get() answers.
  std::vector<std::string> quantities() const {
    return detail::words(detail::ask_text(copula_report_quantities, handle()));
  }
  std::string describe() const { return detail::ask_text(copula_report_describe, handle()); }
  /// A verdict, and the few largest differences.
  std::string summary() const { return detail::ask_text(copula_report_summary, handle()); }

  /// For calls of the C API. The report still owns it.
  const copula_report *handle() const noexcept { return handle_.get(); }

 private:
  std::shared_ptr<copula_report> handle_;
};

/// Compares a sample with a generated one. Both are copied, and their layouts may differ.
inline Report compare(View sample, View generated, const Options &options = {}) {
  detail::check_width(generated, sample.dim(), "generated");
  Matrix rearranged;
  if (generated.layout() != sample.layout()) generated = rearranged = Matrix(generated, sample.layout());
  return Report(detail::make<copula_report>(copula_compare, sample.data(), sample.rows(), generated.data(),
                                            generated.rows(), sample.dim(), detail::raw(sample.layout()),
                                            sample.named(options).c_str()));
}

/// Compares a model with its data, which may have gaps.
inline Report compare(const Model &model, View data, std::uint64_t seed = 1, std::uint64_t stream_id = 0,
                      const Options &options = {}) {
  detail::check_width(data, model.dim(), "data");
  return Report(detail::make<copula_report>(copula_model_compare, model.handle(), data.data(), data.rows(),
                                            detail::raw(data.layout()), seed, stream_id, options.c_str()));
}

}  // namespace copula

#endif  // COPULA_HPP
