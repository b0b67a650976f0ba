// Saves a table's export, which the server streams over the page's own connection.
window.tables = {
  async download(fileName, stream) {
    const file = new Blob([await stream.arrayBuffer()], { type: "text/csv" });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = fileName;
    link.click();
    URL.revokeObjectURL(link.href);
  },
};
