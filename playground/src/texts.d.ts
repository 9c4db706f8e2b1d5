// The bundler reads these files as text.

declare module "*.pr" {
  const text: string;
  export default text;
}

declare module "*.stv" {
  const text: string;
  export default text;
}
