export const SET_UP = `
def _nothing(*args, **kwargs):
    pass
${"haskell_register_toolchains stack_snapshot use_stack rules_haskell_toolchains haskell_register_ghc_bindists ghc_bindist haskell_register_ghc_nixpkgs rules_haskell_dependencies haskell_repositories haskell_toolchains"
  .split(" ")
  .map((n) => `${n} = _nothing`)
  .join("\n")}
`;
