export async function compilerRows() {
  return [];
}
