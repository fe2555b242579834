// @ts-check
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
exports.activate = async () => {
  const settings = vscode.workspace.getConfiguration("glslc");
  const command = settings.get("path", "glslc");
  const server = { command, args: ["lsp", ...settings.get("arguments", [])] };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "glsl" }));
  client = new LanguageClient("glslc", "glslc", server, { documentSelector });
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(
      `Cannot start "${command} lsp". Set glslc.path; Google's shaderc also has a glslc, which is another tool.`,
    );
  }
};

/** @returns {Promise<void> | undefined} */
exports.deactivate = () => client?.stop();
