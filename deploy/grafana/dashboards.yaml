apiVersion: 1
providers:
  - name: moortwin
    folder: moortwin
    folderUid: moortwin
    type: file
    options:
      path: /etc/moortwin/dashboards
