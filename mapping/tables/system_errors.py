"""What the operating system says of a file, in both languages."""

from __future__ import annotations

import errno

from calc.core import Text

_NOT_A_FOLDER = Text("a file stands where a folder is needed", "на месте папки находится файл")
_CAUSES = {
    errno.ENOENT: Text("there is no such file or folder", "нет такого файла или папки"),
    errno.EACCES: Text(
        "access is denied, or the file is open in another program", "нет доступа или файл открыт в другой программе"
    ),
    errno.ENOSPC: Text("the disk is full", "на диске нет места"),
    errno.EFBIG: Text("the file is larger than the system allows", "размер файла больше разрешённого системой"),
    errno.EROFS: Text("the disk is read-only", "диск доступен только для чтения"),
    errno.EISDIR: Text("it is a folder", "это папка"),
    errno.EEXIST: _NOT_A_FOLDER,
    errno.ENOTDIR: _NOT_A_FOLDER,
    errno.ENAMETOOLONG: Text("the name is too long", "слишком длинное имя"),
}


def system_cause(error: OSError) -> Text | str:
    return _CAUSES.get(error.errno or 0) or error.strerror or str(error)
