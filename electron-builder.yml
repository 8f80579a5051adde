appId: io.thingset.studio
productName: ThingSet Studio
directories:
  output: dist
files:
  - out/**
# The native modules use Node-API, so the same binaries load in Node and in Electron.
npmRebuild: false
linux:
  target: [AppImage]
  category: Development
  executableName: thingset-studio
mac:
  target: [dmg]
  category: public.app-category.developer-tools
win:
  target: [nsis]
