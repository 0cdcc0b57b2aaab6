fn main() {
    hcpp::cli::main()
}
